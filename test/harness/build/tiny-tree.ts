/** The least tree that builds: it never boots, so a test pays for a few short compiles and no more. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect } from "vitest";
import { BuildError, build } from "../../../harness/build/index.ts";
import { packagePath } from "../../../harness/package-root.ts";

export const MAKEFILE = `
CC = $(TOOLPREFIX)gcc
LD = $(TOOLPREFIX)ld
CFLAGS = -O -Wall -Werror -ffreestanding -mcmodel=medany -I.
OBJS = kernel/main.o
UPROGS = user/_init user/_sh
QEMUOPTS = -kernel kernel/kernel -m 128M -smp 2
#MORE
kernel/kernel: $(OBJS)
\t$(LD) $(LDFLAGS) -T kernel/kernel.ld -o $@ $(OBJS)
_%: %.o
\t$(LD) -N -e main -Ttext 0 -o $@ $^
fs.img: $(UPROGS)
\tmkfs/mkfs $@ README $(UPROGS)
`;

export const PROGRAM = "int main(void) { return 0; }\n";
export const SCRIPT = "ENTRY(main)\nSECTIONS { . = 0x80000000; .text : { *(.text) } }\n";

const headers = ["types", "fs", "stat", "param"].map((name) => [
  `kernel/${name}.h`,
  readFileSync(packagePath("kernel-patches", "base", "kernel", `${name}.h`), "utf8"),
]);

const FILES = {
  ...Object.fromEntries(headers),
  README: "Read me.\n",
  "kernel/main.c": PROGRAM,
  "kernel/kernel.ld": SCRIPT,
  "user/init.c": PROGRAM,
  "user/sh.c": PROGRAM,
};

/** A file whose contents are undefined is left out. */
export function treeOf(files) {
  return new Map(
    Object.entries(files).flatMap(([path, contents]) =>
      contents === undefined ? [] : [[path, Buffer.from(contents)]],
    ),
  );
}

/** `make` is put in the Makefile after its variables. */
export function tinyTree({ make = "", ...files } = {}) {
  return treeOf({ ...FILES, Makefile: MAKEFILE.replace("#MORE", () => make), ...files });
}

const cache = mkdtempSync(join(tmpdir(), "autograde-test-"));
afterAll(() => rmSync(cache, { recursive: true, force: true }));

export function buildTiny(files = {}, options = {}) {
  return build(tinyTree(files), { cache, sandbox: false, ...options });
}

/** What is wrong with a tree that must not build. */
export async function problemOf(files, options = {}) {
  const outcome = await buildTiny(files, options).then(
    () => "it built",
    (error) => error,
  );
  expect(outcome).toBeInstanceOf(BuildError);
  return outcome.problem;
}

export function holds(bytes, text) {
  return Buffer.from(bytes).includes(text);
}
