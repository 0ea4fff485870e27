/** Each limit refuses what is past it, in a process whose heap and CPU time are capped. */
import { truncateSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { execa } from "execa";
import { expect, test } from "vitest";
import { folderWith, ROOT } from "../../support/command.ts";
import { tar, tarHeader, zip } from "./archives.ts";

const MIB = 2 ** 20;
const HEAP_MIB = 128;
const MEMORY_MIB = 500;
/** Only a guard against a run that never ends, as the cases would without their limits. */
const CPU_SECONDS = 120;

const zeros = (mib) => Buffer.alloc(mib * MIB);
const many = (count, record) => Array.from({ length: count }, (_, index) => record(index));
const SOURCE = { "kernel/vm.c": "int x;\n" };
const nested = (depth) => (depth === 1 ? zip(SOURCE) : zip({ "inner.zip": nested(depth - 1) }));
const sources = (count, data) => zip(many(count, (index) => ({ name: `kernel/${index}.c`, data })));

/** Gzip members may follow each other, so a huge file costs little to make. */
function tarOfZeros(files, mib) {
  const block = gzipSync(zeros(4));
  const members = files.flatMap((path) => [
    gzipSync(tarHeader({ path, size: mib * MIB })),
    ...many(mib / 4, () => block),
  ]);
  return Buffer.concat(members);
}

function slowPatch() {
  const lines = (mark, count) => `${mark}x\n`.repeat(count);
  const create = `--- /dev/null\n+++ b/kernel/x.c\n@@ -0,0 +1,100000 @@\n${lines("+", 100_000)}`;
  return `${create}--- a/kernel/x.c\n+++ b/kernel/x.c\n@@ -1,50001 +1,50000 @@\n${lines(" ", 50_000)}-y\n`;
}

function copyingPatch() {
  const create = `diff --git a/kernel/0.c b/kernel/0.c\n--- /dev/null\n+++ b/kernel/0.c\n@@ -0,0 +1 @@\n+${"x".repeat(MIB)}\n`;
  const copy = (to) => `diff --git a/kernel/0.c b/${to}\ncopy from kernel/0.c\ncopy to ${to}\n`;
  return create + many(30, (index) => copy(`kernel/copy${index}.c`)).join("");
}

const bomb = zip({ "kernel/vm.c": zeros(4) });
const storedPadding = Buffer.concat([zip(SOURCE).subarray(0, 4), zeros(30)]);

/** By file name: the content, and how loading it ends. */
const CASES = {
  "large.zip": [() => zip(SOURCE), /The archive is larger than the limit of 100 MiB/],
  "entries.zip": [() => zip(many(20_001, (index) => ({ name: `${index}` }))), /more than 20000 files and folders/],
  "entries.tar.gz": [
    () => gzipSync(Buffer.concat(Array(30_000).fill(tarHeader({ path: "a", size: 0 })))),
    /more than 20000 files/,
  ],
  "inner-entries.zip": [
    () => {
      const inner = zip(many(8000, (index) => ({ name: `${index}` })));
      return zip({ ...SOURCE, "code1.zip": inner, "code2.zip": inner, "code3.zip": inner });
    },
    /more than 20000 files and folders/,
  ],
  "links.zip": [() => zip(many(2001, (index) => ({ name: `${index}`, link: "a" }))), /more than 20000 files/],
  "archives.zip": [
    () => zip(many(101, (index) => ({ name: `code${index}.zip`, data: bomb }))),
    /more than 100 inner archives/,
  ],
  "deep-path.zip": [() => zip({ [`${"a/".repeat(65)}vm.c`]: "" }), /lies more than 64 folders deep/],
  "four-deep.zip": [() => nested(4), /^accepted$/],
  "five-deep.zip": [() => nested(5), /inside each other more than 4 deep/],
  "long-path.zip": [() => zip({ [`${"a/".repeat(600)}vm.c`]: "" }), /is longer than 1024 characters/],
  "large-source.zip": [() => zip({ "kernel/vm.c": zeros(5) }), /vm\.c is larger than the limit of 4 MiB/],
  "lying-size.zip": [() => zip([{ name: "kernel/vm.c", data: zeros(64), size: 10 }]), /damaged .* too many bytes/],
  "many-sources.zip": [() => sources(2001, ""), /2001 source files, and the limit is 2000/],
  "much-source.zip": [() => sources(500, zeros(4)), /come to 2000 MiB, and the limit is 16 MiB/],
  "bombs.zip": [
    () => zip(many(100, (index) => ({ name: `code${index}.zip`, data: bomb }))),
    /come to 400 MiB, and the limit is 16 MiB/,
  ],
  "inner-bytes.zip": [
    () => zip(many(100, (index) => ({ name: `code${index}.zip`, data: storedPadding }))),
    /inner archives included, come to more than the limit of 128 MiB/,
  ],
  "expands.tar.gz": [() => tarOfZeros(["fs.img"], 4096), /expands to more than the limit of 512 MiB/],
  "held.tar.gz": [
    () =>
      tarOfZeros(
        many(100, (index) => `${index}.txt`),
        4,
      ),
    /more than the limit of 128 MiB/,
  ],
  "twice.tar.gz": [() => gzipSync(gzipSync(tar(SOURCE))), /compressed twice/],
  "slow.patch": [slowPatch, /past the limit on the work of patching/],
  "copies.patch": [copyingPatch, /and the limit is 16 MiB/],
};

test("every limit refuses by name, in little memory", async () => {
  const names = Object.keys(CASES);
  const folder = folderWith(Object.fromEntries(names.map((name) => [name, CASES[name][0]()])));
  truncateSync(join(folder, "large.zip"), 101 * MIB);

  const script = fileURLToPath(new URL("load-each.ts", import.meta.url));
  const node = [process.execPath, `--max-old-space-size=${HEAP_MIB}`, "--import", "tsx", script];
  const capped = ["-c", `ulimit -t ${CPU_SECONDS} && exec "$@"`, "sh", ...node];
  const { stdout } = await execa("sh", [...capped, ...names.map((name) => join(folder, name))], {
    cwd: ROOT,
    lines: true,
  });

  expect(stdout).toHaveLength(names.length);
  for (const [index, name] of names.entries()) {
    const { outcome, peakMib } = JSON.parse(stdout[index]);
    expect.soft(outcome, name).toMatch(CASES[name][1]);
    expect.soft(outcome, name).toMatch(/^(accepted|SubmissionError)/);
    expect.soft(peakMib, name).toBeLessThan(MEMORY_MIB);
  }
});
