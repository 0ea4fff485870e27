/** Grades a list of submissions side by side, and stores each result as it finishes. */
import { availableParallelism, totalmem } from "node:os";
import { errorResult } from "../grade/index.ts";
import type { GradeOptions, Progress } from "../grade/options.ts";
import type { CheckResult, Result } from "../result.ts";
import { runFingerprint } from "./fingerprint.ts";
import { type Outcome, runTask, type Task } from "./job.ts";
import { runPool } from "./pool.ts";
import { ResultStore, type Stored } from "./store.ts";
import { Worker, WorkerFailure } from "./worker.ts";

export interface Job {
  path: string;
  /** Unique in the run. */
  name: string;
  students: string[];
  /** The command that grades it again. */
  command: string;
}

export interface BatchOptions {
  options: GradeOptions;
  /** Default: all that memory allows. */
  cores?: number;
  /** The folder under which results are stored, and looked for. */
  out?: string;
  /** Reported for a lone job only. */
  onProgress?: (progress: Progress) => void;
  onResult?: (result: Result, reused: boolean) => void;
}

const BYTES_PER_WORKER = 700 * 2 ** 20;
/** A check's own host-time limit normally ends a slow job. The watchdog is for one that no longer looks at the clock. */
const WATCHDOG_MARGIN_SECONDS = 900;

/** The results, in the jobs' order. Throws a `SetupError` when the set-up is wrong; what had finished stays stored. */
export async function gradeAll(jobs: readonly Job[], batch: BatchOptions): Promise<Result[]> {
  const cores = batch.cores ?? availableParallelism();
  const workerCount = Math.max(1, Math.min(jobs.length, batch.cores ?? Math.min(cores, workersThatFit())));
  const parallelism = Math.max(1, Math.floor(cores / workerCount));
  const run = batch.out === undefined ? undefined : await runFingerprint(batch.options);
  const store = batch.out === undefined ? undefined : new ResultStore(batch.out);

  const gradeJob = async (job: Job, execute: (task: Task) => Promise<Outcome>): Promise<Result> => {
    const { path, name, students, command } = job;
    const options = { ...batch.options, name, students, command, parallelism };
    const stored = await store?.read(name);
    const resume = run === undefined ? undefined : { run, stored: stored?.fingerprint };
    const outcome = await execute({ path, options, resume }).catch((error) => lostJob(path, options, error));

    const result = outcome.result ?? withCommand(stored as Stored, command);
    if (outcome.result) {
      await store?.write(name, { fingerprint: isFinal(result) ? outcome.fingerprint : undefined, command, result });
    }
    batch.onResult?.(result, outcome.result === undefined);
    return result;
  };

  // A lone job has no others to protect, and a second process would only add to its start-up time.
  if (jobs.length === 1) return [await gradeJob(jobs[0], (task) => runTask(task, batch.onProgress))];

  const silenceSeconds = (batch.options.hostSeconds ?? 0) + WATCHDOG_MARGIN_SECONDS;
  const workers = Array.from({ length: workerCount }, () => new Worker(silenceSeconds));
  return runPool(jobs, workers, (job, worker) => gradeJob(job, (task) => worker.run(task)));
}

function workersThatFit(): number {
  return Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / BYTES_PER_WORKER);
}

async function lostJob(path: string, options: GradeOptions, error: unknown): Promise<Outcome> {
  if (!(error instanceof WorkerFailure)) throw error;
  return { result: await errorResult(path, options, `It was not graded. ${error.message}`) };
}

/** A result in which we failed is graded again by the next run. */
function isFinal(result: Result): boolean {
  return (
    result.status !== "error" && result.rubrics.every(({ checks }) => checks.every(({ status }) => status !== "error"))
  );
}

/** The stored result as this run would have made it: the same files may have been named in another way. */
function withCommand({ result, command: before }: Stored, command: string): Result {
  const reword = (check: CheckResult): CheckResult =>
    check.repeat?.startsWith(before) ? { ...check, repeat: command + check.repeat.slice(before.length) } : check;
  return { ...result, rubrics: result.rubrics.map((rubric) => ({ ...rubric, checks: rubric.checks.map(reword) })) };
}
