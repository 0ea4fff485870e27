/** Takes a loaded submission through the build and the checks. */
import { type Build, BuildError, type BuildProblem } from "../build/types.ts";
import type { Result } from "../result.ts";
import type { Submission } from "../submission/types.ts";
import type { GradeOptions, Progress } from "./options.ts";
import { type Plan, planFor } from "./plan.ts";
import { restoreFiles } from "./restore.ts";
import { assemble, type Facts, type Outcome } from "./result.ts";
import type { Stopwatch } from "./stopwatch.ts";

const MISSING_SHOWN = 5;

export async function runPlan(
  whole: Plan,
  sent: Submission,
  options: GradeOptions,
  watch: Stopwatch,
  onProgress: (progress: Progress) => void,
): Promise<Result> {
  const plan = planFor(whole, sent.packing !== undefined);
  const restored = restoreFiles(plan.assignment, sent);
  const submission = { ...sent, tree: restored.tree };

  const needsKernel = plan.tasks.some(({ check }) => check.kind === "guest");
  if (needsKernel) onProgress({ stage: "build" });
  // The diff is made, and the rest of the grader loaded, while the compilers run.
  const [{ build, problem }, diff, { Checks }] = await Promise.all([
    needsKernel ? watch.time("build", () => tryBuild(plan, submission, options)) : ({} as Built),
    import("../submission/index.ts").then(({ submissionDiff }) => submissionDiff(sent)),
    import("./checks.ts"),
  ]);

  const checks = new Checks({ plan, submission, build, options, watch, onProgress });
  await checks.run();

  const notes = new Set([...sent.notes, ...restored.notes, ...(build?.notes ?? []), ...checks.notes]);
  if (plan.reported.length === 0) notes.add("The selected checks apply to archives alone, so nothing was checked.");
  const facts: Facts = {
    submission: sent.name,
    students: sent.students,
    status: problem ? "build-failed" : "graded",
    notes: [...notes],
    message: problem && explain(problem, sent),
    locations: problem?.locations,
    base: sent.base?.label,
    compiler: build?.compiler,
    diff,
  };
  return assemble(plan, facts, options, (spec) => checks.outcomes.get(spec.key) as Outcome);
}

type Built = { build?: Build; problem?: BuildProblem };

async function tryBuild(plan: Plan, submission: Submission, options: GradeOptions): Promise<Built> {
  const [{ build }, { diskContents }, { PUPPET_PROBE }] = await Promise.all([
    import("../build/index.ts"),
    import("./programs.ts"),
    import("../guest/index.ts"),
  ]);
  const { build: method, parallelism } = options;
  try {
    return {
      build: await build(submission.tree, { ...diskContents(plan, submission, PUPPET_PROBE), method, parallelism }),
    };
  } catch (error) {
    if (error instanceof BuildError) return { problem: error.problem };
    throw error;
  }
}

function explain({ message, missing }: BuildProblem, { wholeTree, layered }: Submission): string {
  if (missing.length === 0 || wholeTree || layered) return message;
  const names = missing.slice(0, MISSING_SHOWN).join(", ") + (missing.length > MISSING_SHOWN ? " and more" : "");
  return (
    `${message}\nNeither the base nor the files that were sent provide ${names}. ` +
    "If these files lean on the group's earlier submission, staff can lay it under them with --earlier."
  );
}
