/**
 * How grading scales with the size of a class: `npx tsx bench/class.ts FOLDER SIZE...`. Each class is a zip of distinct
 * submissions on the practice kernel, graded with one job and an empty cache. All that is made stays in FOLDER.
 */
import { mkdir, mkdtemp, readFile, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import { EXAMPLES, writeExample } from "../harness/cli/demo/examples.ts";
import { packagePath } from "../harness/package-root.ts";
import type { ResultDocument } from "../harness/result.ts";
import type { SourceTree } from "../harness/source-tree.ts";
import { changedPaths, loadSubmission, zipFiles } from "../harness/submission/index.ts";

const SAMPLE_MILLISECONDS = 1000;
/** Runs a command, and then prints the CPU time that it and its children took. */
const TIMED = '"$@" >/dev/null; times';

/** The demo's examples in turn. A line of its own in each C file and header leaves no group another's objects. */
async function writeClass(folder: string, size: number): Promise<string> {
  const works: SourceTree[] = [];
  for (const example of EXAMPLES) {
    const { tree, base } = await loadSubmission(await writeExample(example, folder), { base: "practice" });
    const changed = changedPaths(base?.tree ?? new Map(), tree);
    works.push(new Map([...tree].filter(([path]) => changed.includes(path))));
  }
  const zips = new Map<string, Uint8Array>();
  for (let group = 0; group < size; group++) {
    const name = `OS_P3_${9_000_000 + 2 * group}_${9_000_001 + 2 * group}`;
    const mark = (path: string): Buffer => Buffer.from(/\.[ch]$/.test(path) ? `#define GROUP_${group}\n` : "");
    const files = [...works[group % works.length]].map(
      ([path, bytes]) => [path, Buffer.concat([bytes, mark(path)])] as const,
    );
    zips.set(`${name}.zip`, await zipFiles(name, new Map(files)));
  }
  const path = join(folder, "class.zip");
  await writeFile(path, await zipFiles("class", zips));
  return path;
}

/** The resident MiB of the shell's child, which is the command, and of that one's largest child, which is the worker. */
async function residentBelow(shell: number): Promise<number[]> {
  const { stdout } = await execa("ps", ["-A", "-o", "pid=,ppid=,rss="], { lines: true });
  const rows = stdout.map((line) => line.trim().split(/\s+/).map(Number));
  const command = rows.find(([, parent]) => parent === shell);
  const workers = rows.filter(([, parent]) => parent === command?.[0]);
  return [command?.[2] ?? 0, Math.max(0, ...workers.map(([, , kib]) => kib))].map((kib) => Math.round(kib / 1024));
}

async function measure(folder: string, size: number): Promise<Record<string, number>> {
  const args = [await writeClass(folder, size), "--base", "practice", "--no-config", "--jobs", "1", "--out", "out"];
  const run = execa("sh", ["-c", TIMED, "sh", packagePath("bin", "autograde.js"), ...args], {
    cwd: folder,
    env: { AUTOGRADE_CACHE: join(folder, "cache") },
    stderr: "inherit",
  });
  let peaks = [0, 0];
  while (!(await Promise.race([run, sleep(SAMPLE_MILLISECONDS)]))) {
    peaks = (await residentBelow(run.pid as number)).map((mib, index) => Math.max(mib, peaks[index]));
  }
  const { stdout, durationMs } = await run;
  const { results }: ResultDocument = JSON.parse(await readFile(join(folder, "out", "results.json"), "utf8"));
  const graded = results.filter(({ status }) => status === "graded").length;
  if (graded !== size) throw new Error(`Only ${graded} of ${size} were graded. See ${folder}.`);
  const cpu = [...stdout.matchAll(/(\d+)m([\d.]+)s/g)].reduce(
    (sum, [, min, sec]) => sum + 60 * Number(min) + Number(sec),
    0,
  );
  const [commandMib, workerMib] = peaks;
  return { size, wallSeconds: Math.round(durationMs / 1000), cpuSeconds: Math.round(cpu), commandMib, workerMib };
}

const [scratch, ...sizes] = process.argv.slice(2);
if (sizes.length === 0) throw new Error("Usage: bench/class.ts FOLDER SIZE...");
await mkdir(scratch, { recursive: true });
for (const size of sizes) console.log(await measure(await mkdtemp(resolve(scratch, `${size}-`)), Number(size)));
