/** Runs a plan's checks. Each starts from the first prompt, so that none can affect another. */
import type { Build } from "../build/types.ts";
import { GuestFailure } from "../guest/failure.ts";
import type { Guest } from "../guest/types.ts";
import type { CheckSpec } from "../rubric/assignment.ts";
import type { CheckContext, GuestCheck } from "../rubric/check.ts";
import type { Submission } from "../submission/types.ts";
import { GuestRun, Measurements } from "./guest-run.ts";
import { Machines } from "./machines.ts";
import { DEFAULT_SEED, type GradeOptions, type Progress } from "./options.ts";
import { outcomeOf, outcomeOfError, unmetNeed } from "./outcome.ts";
import type { Plan, Task } from "./plan.ts";
import { brokenProgram, unlessUnverified } from "./programs.ts";
import type { Outcome } from "./result.ts";
import type { Stopwatch } from "./stopwatch.ts";

const NOT_BUILT: Outcome = { status: "skipped", message: "Not run, because the kernel does not build." };
const FPU_NOTE =
  "The submission uses floating point, and its kernel does not switch the FPU on. The grader did that for it; " +
  "where it is left off, as in QEMU, those instructions trap.";

export interface Job {
  plan: Plan;
  submission: Submission;
  /** Absent when it failed, or when no check needs it. */
  build?: Build;
  options: GradeOptions;
  /** The checks add theirs. */
  notes: Set<string>;
  watch: Stopwatch;
  onProgress: (progress: Progress) => void;
}

interface Kernel {
  build: Build;
  machines: Machines;
  measurements: Measurements;
}

/** By the checks' keys. */
export async function runChecks(job: Job): Promise<Map<string, Outcome>> {
  const { plan, build, options } = job;
  const kernel = build && { build, machines: new Machines(build, options), measurements: new Measurements() };
  const outcomes = new Map<string, Outcome>();
  const waiting = [...plan.tasks];
  // A need that does not apply to this submission is not in the plan, and holds nothing up.
  const needsOf = ({ spec }: Task): CheckSpec[] =>
    plan.tasks.map((task) => task.spec).filter(({ key }) => spec.needs.includes(key));
  try {
    while (waiting.length > 0) {
      const ready = waiting.filter((task) => needsOf(task).every(({ key }) => outcomes.has(key)));
      const task = ready.find(({ spec }) => kernel?.machines.isBooted(spec.machine)) ?? ready[0];
      waiting.splice(waiting.indexOf(task), 1);
      const unmet = needsOf(task).flatMap((need) => unmetNeed(need, outcomes.get(need.key) as Outcome) ?? []);
      const progress = { stage: "check", id: task.spec.key, done: outcomes.size, total: plan.tasks.length } as const;
      const unbuilt = task.check.kind === "guest" && !kernel ? NOT_BUILT : undefined;
      // A need that failed settles the matter, whatever became of the others.
      const settled = unbuilt ?? unmet.find(({ status }) => status === "skipped") ?? unmet[0];
      outcomes.set(task.spec.key, settled ?? (await runTask(task, job, kernel, progress)));
    }
    if (kernel && (await job.watch.time("boot", () => kernel.machines.reliedOnFpu()))) job.notes.add(FPU_NOTE);
  } finally {
    kernel?.machines.dispose();
  }
  return outcomes;
}

async function runTask({ spec, check }: Task, job: Job, kernel: Kernel | undefined, at: Progress): Promise<Outcome> {
  if (check.kind === "submission") {
    job.onProgress(at);
    return outcomeOf(() => check.run(contextFor(spec, job)));
  }
  if (!kernel) return NOT_BUILT;
  const { build, machines } = kernel;
  const broken = brokenProgram(spec, build);
  if (broken) return broken;

  let guest: Guest;
  try {
    if (!machines.isBooted(spec.machine) && at.stage === "check" && at.done === 0) job.onProgress({ stage: "boot" });
    guest = await job.watch.time("boot", () => machines.guest(spec.machine));
  } catch (error) {
    return bootFailure(error);
  }
  job.onProgress(at);
  const outcome = await job.watch.time(spec.key, () => runOnGuest(check, spec, guest, job, kernel));
  machines.noticeFpu(spec.machine);
  const unrestored = job.submission.base ? [] : job.plan.assignment.restore.map(({ path }) => path);
  return unlessUnverified(outcome, spec, build, unrestored);
}

async function runOnGuest(
  check: GuestCheck,
  spec: CheckSpec,
  guest: Guest,
  job: Job,
  kernel: Kernel,
): Promise<Outcome> {
  const { hostSeconds } = job.options;
  const limits = { ...spec.limits, ...(hostSeconds !== undefined && { hostSeconds }) };
  const context = { ...contextFor(spec, job), guest, build: kernel.build };
  let run: GuestRun | undefined;
  const outcome = await outcomeOf(() => {
    run = new GuestRun(context, limits, kernel.machines.key(spec.machine), kernel.measurements);
    return check.run(run.context);
  });
  return { ...outcome, transcript: run?.parts().join("\n") };
}

function contextFor(spec: CheckSpec, { submission, options, notes }: Job): CheckContext {
  return {
    submission,
    seed: options.seed ?? DEFAULT_SEED,
    options: spec.options,
    note: (text) => void notes.add(text),
  };
}

function bootFailure(error: unknown): Outcome {
  const outcome = outcomeOfError(error);
  if (!(error instanceof GuestFailure)) return outcome;
  const message = `The kernel did not reach the shell's prompt.\n${outcome.message}`;
  return { ...outcome, message, transcript: error.transcript, hint: "Nothing can be checked until the kernel boots." };
}
