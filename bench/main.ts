/** `npm run bench`: docs/performance.md gives the method. */
import { mkdtemp, rm } from "node:fs/promises";
import { cpus, tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { Command } from "commander";
import { wholeNumber } from "../harness/cli/flags.ts";
import { messageOf } from "../harness/errors.ts";
import { compare, type Plan } from "./compare.ts";
import { timeGrade } from "./grade.ts";
import { GENERAL, generalWorkload, suiteWorkloads } from "./workloads.ts";

interface Flags {
  work: string[];
  runs: number;
  qemuHarts?: number;
  grade?: string;
}

/** npm runs a script in the package's folder. */
const fromCaller = (path: string): string => resolve(process.env.INIT_CWD ?? ".", path);

async function bench(tree: string | undefined, flags: Flags, folder: string): Promise<void> {
  const plan: Plan = { runs: flags.runs, qemuHarts: flags.qemuHarts ? [flags.qemuHarts] : [1, 3], folder };
  console.log(`Medians of ${plan.runs} on ${cpus().length} x ${cpus()[0]?.model}, Node ${process.version}`);
  if (flags.grade) {
    console.log((await timeGrade(fromCaller(flags.grade), tree ?? "practice", plan)).join("\n"));
    return;
  }
  const lines = flags.work.filter((name) => !GENERAL.includes(name));
  const workloads = await suiteWorkloads(tree, lines, folder);
  for (const name of flags.work) if (GENERAL.includes(name)) workloads.push(await generalWorkload(name, folder));
  for (const workload of workloads) console.log(await compare(workload, plan));
}

await new Command("npm run bench --")
  .description("time our emulator and QEMU in turn, on the same kernel and disk")
  .argument("[tree]", "a tree with kernel/kernel and fs.img built (default: the practice kernel)", fromCaller)
  .option("--work <names...>", "test suites to type at its shell, or general code", [
    "cowtest",
    "usertests -q",
    ...GENERAL,
  ])
  .option("--runs <n>", "how often to run each", wholeNumber(1, 99), 3)
  .option("--qemu-harts <n>", "try QEMU with so many harts alone (default: 1 and 3)", wholeNumber(1, 8))
  .option("--grade <zip>", "instead, time the grading of this submission, with the tree as its base")
  .action(async (tree: string | undefined, flags: Flags) => {
    const folder = await mkdtemp(join(tmpdir(), "autograde-bench-"));
    try {
      await bench(tree, flags, folder);
    } catch (error) {
      console.error(messageOf(error));
      process.exitCode = 1;
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  })
  .parseAsync();
