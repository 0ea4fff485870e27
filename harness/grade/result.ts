/** Turns the checks' outcomes into a result: points, hints, and the command that repeats each failure. */
import { messageOf } from "../errors.ts";
import { round, withTotals } from "../points.ts";
import type { CheckResult, Result, RubricResult } from "../result.ts";
import type { CheckSpec } from "../rubric/assignment.ts";
import type { Verdict } from "../rubric/check.ts";
import { DEFAULT_SEED, type GradeOptions } from "./options.ts";
import { type Plan, planFor } from "./plan.ts";

/** A verdict, or our own failure to reach one. */
export type Outcome = (Verdict | (Omit<Verdict, "status"> & { status: "error" })) & { transcript?: string };

export type Facts = Pick<Result, "submission" | "students" | "status" | "notes"> &
  Pick<Result, "message" | "locations" | "base" | "compiler" | "diff">;

export function assemble(plan: Plan, facts: Facts, options: GradeOptions, of: (spec: CheckSpec) => Outcome): Result {
  const rubrics = new Map<string, RubricResult>();
  for (const spec of plan.reported) {
    const rubric = rubrics.get(spec.rubric.id) ?? { ...spec.rubric, score: 0, maxScore: 0, checks: [] };
    rubric.checks.push(checkResult(spec, of(spec), options));
    rubrics.set(rubric.id, rubric);
  }
  const { submission, students, status, notes, ...details } = facts;
  return withTotals({
    submission,
    students,
    status,
    score: 0,
    maxScore: 0,
    seed: options.seed ?? DEFAULT_SEED,
    notes,
    rubrics: [...rubrics.values()],
    assignment: plan.assignment.id,
    ...defined(details),
  });
}

/** The result when no check could run. */
export function ungraded(
  plan: Plan,
  { name, students, isArchive }: { name: string; students: string[]; isArchive: boolean },
  options: GradeOptions,
  status: "rejected" | "error",
  message: string,
): Result {
  const outcome: Outcome =
    status === "error"
      ? { status, message: "Not judged, because the grader failed." }
      : { status: "skipped", message: "Not run, because the submission could not be read." };
  const facts = { submission: name, students, status, notes: [], message };
  return assemble(planFor(plan, isArchive), facts, options, () => outcome);
}

/** Words for an exception of our own. The stack names this machine's paths, so it is added only on request. */
export function ourFailure(error: unknown): string {
  const stack = process.env.AUTOGRADE_DEBUG && error instanceof Error ? `\n${error.stack}` : "";
  return `The grader failed, which is not the submission's fault: ${messageOf(error)}${stack}`;
}

function checkResult(spec: CheckSpec, outcome: Outcome, options: GradeOptions): CheckResult {
  const { status, message, locations, transcript, evidence } = outcome;
  const credit = outcome.status === "partial" ? outcome.credit : Number(status === "pass");
  const lostPoints = status === "fail" || status === "partial";
  const repeat = options.command && `${options.command} --only ${spec.key} --seed ${options.seed ?? DEFAULT_SEED}`;
  return {
    id: spec.id,
    title: spec.title,
    status,
    score: round(spec.points * credit),
    maxScore: spec.points,
    message,
    visibility: spec.visibility,
    ...defined({
      hint: outcome.hint ?? (lostPoints ? spec.hint : undefined),
      repeat: status === "pass" || status === "skipped" ? undefined : repeat,
      locations: locations?.length ? locations : undefined,
      transcript,
      evidence: evidence?.length ? evidence : undefined,
    }),
  };
}

/** Without the fields that say nothing, so that a result equals itself after a trip through JSON. */
function defined<T extends object>(fields: T): Partial<T> {
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => value !== undefined && value !== "")) as T;
}
