/** Runs a plan's checks. Each starts from the first prompt, so that none can affect another. */
import type { Build } from "../build/types.ts";
import { GuestFailure } from "../guest/failure.ts";
import type { Guest } from "../guest/types.ts";
import type { CheckSpec } from "../rubric/assignment.ts";
import type { CheckContext, GuestCheck } from "../rubric/check.ts";
import type { Submission } from "../submission/types.ts";
import { GuestRun, Measurements } from "./guest-run.ts";
import { ownLinesFirst } from "./locations.ts";
import { Machines } from "./machines.ts";
import { DEFAULT_SEED, type GradeOptions, type Progress } from "./options.ts";
import { outcomeOf, outcomeOfError, unmetNeed, withDoubts } from "./outcome.ts";
import type { Plan, Task } from "./plan.ts";
import { brokenProgram, programsOf } from "./programs.ts";
import { doubtAbout } from "./restore.ts";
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
  watch: Stopwatch;
  onProgress: (progress: Progress) => void;
}

export class Checks {
  /** By the checks' keys. */
  readonly outcomes = new Map<string, Outcome>();
  readonly notes = new Set<string>();
  private readonly measurements = new Measurements();
  private readonly machines?: Machines;

  constructor(private readonly job: Job) {
    this.machines = job.build && new Machines(job.build, job.options);
  }

  async run(): Promise<void> {
    const { job, machines, outcomes } = this;
    try {
      if (machines) job.onProgress({ stage: "boot" });
      for (let task = this.next(); task; task = this.next()) {
        outcomes.set(task.spec.key, this.obstacle(task) ?? (await this.runTask(task)));
      }
      if (machines && (await job.watch.time("boot", () => machines.reliedOnFpu()))) this.notes.add(FPU_NOTE);
    } finally {
      machines?.dispose();
    }
  }

  /** A check whose needs are settled: one for the machine that is up, if there is any, since a boot takes time. */
  private next(): Task | undefined {
    const isDone = ({ key }: CheckSpec): boolean => this.outcomes.has(key);
    const ready = this.job.plan.tasks.filter(({ spec }) => !isDone(spec) && this.needsOf(spec).every(isDone));
    return ready.find(({ spec }) => this.machines?.isBooted(spec.machine)) ?? ready[0];
  }

  /** A need that does not apply to this submission is not in the plan, and holds nothing up. */
  private needsOf({ needs }: CheckSpec): CheckSpec[] {
    return this.job.plan.tasks.map(({ spec }) => spec).filter(({ key }) => needs.includes(key));
  }

  /** The outcome of a check that cannot be run. */
  private obstacle({ spec, check }: Task): Outcome | undefined {
    const { build } = this.job;
    if (check.kind === "guest" && !build) return NOT_BUILT;
    const unmet = this.needsOf(spec).flatMap((need) => unmetNeed(need, this.outcomes.get(need.key) as Outcome) ?? []);
    // A need that failed settles the matter, whatever became of the others.
    return unmet.find(({ status }) => status === "skipped") ?? unmet[0] ?? (build && brokenProgram(spec, build));
  }

  private async runTask({ spec, check }: Task): Promise<Outcome> {
    const { submission, options } = this.job;
    // Everyone reads the result's notes, so a withheld check keeps its own.
    const withheld = new Set<string>();
    const notes = spec.visibility === "visible" ? this.notes : withheld;
    const note = (text: string): void => void notes.add(text);
    const context = { submission, seed: options.seed ?? DEFAULT_SEED, options: spec.options, note };
    const outcome = await (check.kind === "guest"
      ? this.runOnGuest(check, spec, context)
      : this.begin(spec, () => outcomeOf(() => check.run(context))));
    const locations = ownLinesFirst(outcome.locations ?? [], submission);
    return { ...outcome, locations, message: [outcome.message, ...withheld].join("\n") };
  }

  private async runOnGuest(check: GuestCheck, spec: CheckSpec, context: CheckContext): Promise<Outcome> {
    const { machines, job } = this;
    const { build, plan, submission, options, watch } = job;
    if (!build || !machines) return NOT_BUILT;
    let guest: Guest;
    try {
      guest = await watch.time("boot", () => machines.guest(spec.machine));
    } catch (error) {
      return bootFailure(error);
    }

    const { hostSeconds } = options;
    const limits = { ...spec.limits, ...(hostSeconds !== undefined && { hostSeconds }) };
    const run = new GuestRun({ ...context, guest, build }, limits, machines.key(spec.machine), this.measurements);
    const outcome = await this.begin(spec, () => outcomeOf(() => check.run(run.begin())));
    machines.noticeFpu(spec.machine);
    const doubts = programsOf(spec, build).flatMap((each) => doubtAbout(each, plan.assignment, submission) ?? []);
    return { ...withDoubts(outcome, doubts), transcript: run.parts().join("\n") };
  }

  private begin({ key }: CheckSpec, work: () => Promise<Outcome>): Promise<Outcome> {
    const { onProgress, plan, watch } = this.job;
    onProgress({ stage: "check", id: key, done: this.outcomes.size, total: plan.tasks.length });
    return watch.time(key, work);
  }
}

function bootFailure(error: unknown): Outcome {
  const outcome = outcomeOfError(error);
  if (!(error instanceof GuestFailure)) return outcome;
  const message = `The kernel did not reach the shell's prompt.\n${outcome.message}`;
  return { ...outcome, message, transcript: error.transcript, hint: "Nothing can be checked until the kernel boots." };
}
