/** The disk, read back by a reader of the tests' own. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { SetupError } from "../../../harness/errors.ts";
import { folderWith } from "../../support/command.ts";
import { loadedPart, readDisk } from "./readers.ts";
import { buildTiny, holds, PROGRAM, problemOf, tinyTree } from "./tiny-tree.ts";

const LARGEST = (12 + 256) * 1024;
const redefined = (header, name, value) => ({
  [header]: tinyTree()
    .get(header)
    .toString()
    .replace(new RegExp(`#define ${name} .*`), `#define ${name} ${value}`),
});
const probeOf = (name, text) => ({ name, path: join(folderWith({ "probe.c": text }), "probe.c"), includeFolders: [] });

test.each([1024, 4096])(
  "files of every size come back, and the bitmap marks just their blocks: BSIZE %i",
  async (size) => {
    const lengths = [0, 1, size, 12 * size, 12 * size + 1, LARGEST];
    const data = Object.fromEntries(lengths.map((length) => [`f${length}`, Buffer.alloc(length, `pattern ${length}`)]));
    const make = `UPROGS += ${Object.keys(data).join(" ")}`;
    const { disk } = await buildTiny({ ...data, make, ...redefined("kernel/fs.h", "BSIZE", size) });
    const { files, held, marked } = readDisk(disk, size);
    expect([...files.keys()]).toEqual(["README", "init", "sh", ...Object.keys(data)]);
    for (const [name, bytes] of Object.entries(data)) expect(files.get(name).equals(bytes), name).toBe(true);
    expect(marked).toEqual(held);
  },
);

test("the numbers of inodes and log blocks follow the tree's mkfs.c", async () => {
  const { disk } = await buildTiny({
    "kernel/param.h": "#define FSSIZE 999\n#define LOGBLOCKS 7",
    "mkfs/mkfs.c": "#define NINODES 50",
  });
  expect(readDisk(disk).superblock).toMatchObject({ size: 999, ninodes: 50, nlog: 8 });
});

test("what mkfs.c does and the builder does not gets a note", async () => {
  const { notes } = await buildTiny({ "mkfs/mkfs.c": "din.type = type; din.mode = 0755;" });
  expect(notes).toEqual([expect.stringMatching(/sets each inode's `mode`.*--build make/)]);
});

test("a disk that is too small grows, unless the kernel depends on its size", async () => {
  const files = { ...redefined("kernel/param.h", "FSSIZE", 100), README: "x".repeat(LARGEST) };
  expect(readDisk((await buildTiny(files)).disk).files.get("README")).toHaveLength(LARGEST);
  const dependent = { ...files, "kernel/main.c": `#include "param.h"\nint blocks = FSSIZE;\n${PROGRAM}` };
  expect((await problemOf(dependent)).message).toMatch(/FSSIZE is 100 and the kernel depends on it/);
});

test("a program too large for an inode loses its symbols, and if that is not enough, only itself", async () => {
  const withData = (bytes) => `${PROGRAM}char data[${bytes}] = {1};`;
  const { disk, programs } = await buildTiny({
    "user/near.c": withData(LARGEST - 1000),
    "user/over.c": withData(LARGEST),
  });
  const [near, over] = programs.slice(2);
  expect(near.elf.length).toBeGreaterThan(LARGEST);
  expect(loadedPart(readDisk(disk).files.get("near"))).toEqual(loadedPart(near.elf));
  expect(over.problem.message).toMatch(/over is larger than the 274432 bytes/);
});

test("a submission cannot stand in for a probe", async () => {
  const probes = [probeOf("judge", 'char word[] = "the grader";\nvoid _start(void) {}')];
  const { disk, notes } = await buildTiny({ "user/judge.c": PROGRAM }, { probes });
  expect(holds(readDisk(disk).files.get("judge"), "the grader")).toBe(true);
  expect(notes).toContainEqual(expect.stringContaining("the grader's judge has that name"));
});

test("a broken probe is the set-up's fault", async () => {
  await expect(buildTiny({}, { probes: [probeOf("judge", "int broken = ;")] })).rejects.toThrow(SetupError);
});
