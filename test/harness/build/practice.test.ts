/** The practice kernel, as we build it and as make and its own mkfs do. */
import { cpSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test, vi } from "vitest";
import { build } from "../../../harness/build/index.ts";
import { findToolchain } from "../../../harness/build/tools/toolchain.ts";
import { packagePath } from "../../../harness/package-root.ts";
import { loadSubmission } from "../../../harness/submission/index.ts";
import { folderWith } from "../../support/command.ts";
import { loadedPart, readDisk } from "./readers.ts";
import { buildTiny, holds, PROGRAM } from "./tiny-tree.ts";

const BASE = packagePath("kernel-patches", "base");
const { tree } = await loadSubmission(BASE);
const built = await build(tree);

const described = (disk) => {
  const { superblock, files } = readDisk(disk);
  return {
    superblock,
    files: [...files].map(([name, bytes]) => [name, name === "README" ? bytes : loadedPart(bytes)]),
  };
};

test("the kernel, the programs and the disk are what make gives", async () => {
  const folder = folderWith();
  cpSync(BASE, folder, { recursive: true });
  await execa("make", [`TOOLPREFIX=${(await findToolchain()).prefix}`], { cwd: folder });
  expect(loadedPart(built.kernel)).toEqual(loadedPart(readFileSync(join(folder, "kernel", "kernel"))));
  expect(described(built.disk)).toEqual(described(readFileSync(join(folder, "fs.img"))));
  expect(built).toMatchObject({ notes: [], machine: { harts: 3, ramBytes: 128 << 20, virtioVersion: 2 } });
});

test("--build make runs what reading cannot follow, and a broken program still costs only itself", async () => {
  const changed = new Map(tree)
    .set(
      "Makefile",
      Buffer.from(
        `${readFileSync(join(BASE, "Makefile"))}\nuser/new.o: user/made.h\nuser/made.h: ; echo 'char word[] = "by the shell";' > $@\n`,
      ),
    )
    .set("user/new.c", Buffer.from(`#include "made.h"\n${PROGRAM}`))
    .set("user/cat.c", Buffer.from("int main(void) { return missing; }"));
  const probe = {
    name: "probe",
    path: join(folderWith({ "probe.c": "void _start(void) {}" }), "probe.c"),
    includeFolders: [],
  };
  const made = await build(changed, {
    method: "make",
    wants: ({ name }) => ["new", "cat"].includes(name),
    probes: [probe],
  });

  expect(loadedPart(made.kernel)).toEqual(loadedPart(built.kernel));
  expect(made.machine).toEqual(built.machine);
  const { files } = readDisk(made.disk);
  expect(holds(files.get("new"), "by the shell")).toBe(true);
  expect(holds(files.get("probe"), "ELF")).toBe(true);
  expect(made.programs.find(({ name }) => name === "cat").problem.locations).toMatchObject([
    { file: "user/cat.c", line: 1 },
  ]);
});

const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
const persianComment = (mark) => Buffer.from([...Buffer.from(`${mark} `), 0xd3, 0xe1, 0xc7, 0xe3, 0x0a]);

test.each([
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["a byte-order mark", (text) => `\uFEFF${text}`],
  ["UTF-16 and CRLF", (text) => utf16(text.replaceAll("\n", "\r\n"))],
  [
    "a comment in a code page",
    (text, path) => Buffer.concat([Buffer.from(text), persianComment(path.endsWith(".c") ? "//" : "#")]),
  ],
])("files saved with %s build to the same bytes", async (_, save) => {
  const paths = ["Makefile", "user/usys.pl", "kernel/main.c"];
  const folder = folderWith(
    Object.fromEntries(paths.map((path) => [path, save(readFileSync(join(BASE, path), "utf8"), path)])),
  );
  const submission = await loadSubmission(folder, { base: "practice" });
  const { kernel, disk } = await build(submission.tree);
  expect([Buffer.compare(kernel, built.kernel), Buffer.compare(disk, built.disk)]).toEqual([0, 0]);
});

test("the output holds no host path or date, and repeats whatever the folder, sandbox and number of cores", async () => {
  const files = {
    make: "OBJS += kernel/more.o",
    "kernel/more.S": "nop\n",
    "kernel/main.c": `#include <stdarg.h>\nva_list list;\nchar when[] = __DATE__ __TIME__ __TIMESTAMP__ __FILE__;\n${PROGRAM}`,
  };
  const first = await buildTiny(files, { cache: false, parallelism: 1 });
  vi.stubEnv("TMPDIR", join(folderWith({ "a b#$/file": "" }), "a b#$"));
  vi.stubEnv("TZ", "Asia/Tehran");
  const second = await buildTiny(files, { cache: false, parallelism: 4, sandbox: undefined }).finally(vi.unstubAllEnvs);
  expect([Buffer.compare(second.kernel, first.kernel), Buffer.compare(second.disk, first.disk)]).toEqual([0, 0]);
  expect(holds(first.kernel, "Jan  1 197000:00:00Thu Jan  1 00:00:00 1970kernel/main.c")).toBe(true);
  for (const path of [tmpdir(), ...(await findToolchain()).headerFolders])
    expect(holds(first.kernel, path)).toBe(false);
});
