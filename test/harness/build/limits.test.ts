/** Each limit of the builder refuses, and names itself. Those that take long to reach are lowered. */
import { readdirSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { BuildError } from "../../../harness/build/index.ts";
import { MIB } from "../../../harness/build/limits.ts";
import { findSandbox } from "../../../harness/build/tools/sandbox.ts";
import { findToolchain } from "../../../harness/build/tools/toolchain.ts";
import { folderWith } from "../../support/command.ts";
import { buildTiny, PROGRAM, problemOf, tinyTree } from "./tiny-tree.ts";

const hasSandbox = (await findSandbox(await findToolchain())) !== undefined;
const inKernel = (text) => ({ "kernel/main.c": `${PROGRAM}${text}\n` });
const FAT = "char fat[40 << 20] = {1};";
/** It includes itself twice at each of 60 levels. */
const ENDLESS = '#if __INCLUDE_LEVEL__ < 60\n#include "again.h"\n#include "again.h"\n#endif\n';
const doubling = Array.from({ length: 40 }, (_, n) => `#define M${n + 1}(x) M${n}(x x)`).join("\n");
/** The assembler goes round and round, and makes nothing. */
const SLOW = 'asm(".rept 1000\\n.rept 1000\\n.rept 1000\\n.set a,1\\n.endr\\n.endr\\n.endr");';

describe.each(hasSandbox ? [false, true] : [false])("with sandbox %s", (sandbox) => {
  test.each([
    ["1 seconds of processor time", inKernel(SLOW), { toolCpuSeconds: 1 }],
    ["32 MiB for one output file", inKernel(FAT), {}],
    [
      "32 MiB for one output file",
      { "kernel/kernel.ld": "SECTIONS { .text : { *(.text) . += 0x4000000; BYTE(1) } }" },
      {},
    ],
    [
      "0.1 MiB of messages",
      { ...inKernel('#include "again.h"'), "kernel/again.h": ENDLESS },
      { diagnosticBytes: 0.1 * MIB },
    ],
  ])("the limit of %s", async (limit, files, limits) => {
    expect((await problemOf(files, { sandbox, limits })).message).toContain(
      `building it passes the limit of ${limit}.`,
    );
  });

  test.skipIf(process.platform === "darwin")("the limit of memory", async () => {
    const files = inKernel(`#define M0(x) x\n${doubling}\nM40(;)`);
    const { message } = await problemOf(files, { sandbox, limits: { toolMemoryBytes: 200 * MIB } });
    expect(message).toContain("kernel/main.c: building it passes the limit of 200 MiB of memory.");
  });
});

test("running out of host time is not the student's failure, and leaves nothing behind", async () => {
  const scratch = folderWith();
  vi.stubEnv("TMPDIR", scratch);
  const error = await buildTiny(inKernel(SLOW), { limits: { hostSeconds: 0.2 } }).catch((thrown) => thrown);
  vi.unstubAllEnvs();
  expect(error).not.toBeInstanceOf(BuildError);
  expect(error.message).toBe("The build passed the limit of 0.2 seconds of host time.");
  expect(readdirSync(scratch)).toEqual([]);
});

test("a source cannot pass its error off as the host's", async () => {
  const { message } = await problemOf(
    inKernel('#error No space left on device\nasm(".error \\"Disk quota exceeded\\"");'),
  );
  expect(message).toContain("#error No space left on device");
});

test("a program that passes a limit costs only itself, and three end the build", async () => {
  const options = { limits: { outputBytes: MIB } };
  const fat = `${PROGRAM}${FAT}`;
  const { programs } = await buildTiny({ "user/a.c": fat }, options);
  expect(programs.map(({ problem }) => problem?.message)).toEqual([
    undefined,
    undefined,
    expect.stringContaining("1 MiB"),
  ]);
  const { message } = await problemOf({ "user/a.c": fat, "user/b.c": fat, "user/c.c": fat }, options);
  expect(message).toMatch(/^At least 3 files each pass the limit/);
});

const manyObjects = Array.from({ length: 601 }, (_, n) => `kernel/${n}`);
const param = tinyTree().get("kernel/param.h").toString();

test.each([
  [/limit of 0.1 MiB for all its output/, inKernel("char fat[200000] = {1};"), { totalOutputBytes: 0.1 * MIB }],
  [
    /limit of 600 objects/,
    {
      make: `OBJS = ${manyObjects.join(".o ")}.o`,
      ...Object.fromEntries(manyObjects.map((name) => [`${name}.c`, ""])),
    },
  ],
  [/limit of 32768 characters/, { make: `CFLAGS += ${"-DLONG ".repeat(5000)}` }],
  [/Makefile:1: the text passes the limit of 262144/, { make: "\n".repeat(300_000) }],
  [/kernel.ld:1: the text passes the limit of 262144/, { "kernel/kernel.ld": " ".repeat(300_000) }],
  [/limit of 600 files/, { make: `UPROGS += ${manyObjects.join(" ")}` }],
  [/1 to 8 CPUs/, { make: "QEMUOPTS += -smp 9" }],
  [/limit on guest RAM is 1024 MiB/, { make: "QEMUOPTS += -m 3G", "kernel/memlayout.h": "#define PHYSTOP (4L << 30)" }],
  [/FSSIZE passes the limit of 256 MiB/, { "kernel/param.h": `${param}\n#undef FSSIZE\n#define FSSIZE 300000` }],
])("%s", async (message, files, limits = {}) => {
  expect((await problemOf(files, { limits })).message).toMatch(message);
});
