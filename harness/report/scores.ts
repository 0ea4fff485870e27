/**
 * How scores are worded, in every format. Points that wait for a person (`review`) or that we failed to judge
 * (`error`) are open, not lost: a score that has any is given as a range or as words, never as a plain number.
 */
import { round, sum } from "../points.ts";
import type { CheckResult, Result, RubricResult } from "../result.ts";

export interface Tally {
  score: number;
  maxScore: number;
  /** Points that may still be added to `score`. */
  open: number;
  /** Why points are open; `error` when there are both reasons. */
  waiting?: "review" | "error";
}

export interface NamedCheck {
  /** `rubric/check`. */
  name: string;
  check: CheckResult;
}

export function checksOf(rubrics: readonly RubricResult[]): NamedCheck[] {
  return rubrics.flatMap((rubric) => rubric.checks.map((check) => ({ name: `${rubric.id}/${check.id}`, check })));
}

export function isAdvice(check: CheckResult): boolean {
  return check.maxScore === 0;
}

export function isOpen(check: CheckResult): boolean {
  return check.status === "review" || check.status === "error";
}

export function hasFailed(check: CheckResult): boolean {
  return check.status === "fail" || check.status === "partial";
}

/**
 * The rubrics as reports show them. When the grader itself failed, a check that did not run is our `error`, whatever
 * the result calls it.
 */
export function rubricsOf(result: Result): RubricResult[] {
  if (result.status !== "error") return result.rubrics;
  return result.rubrics.map((rubric) => ({
    ...rubric,
    checks: rubric.checks.map((check) =>
      check.status === "skipped" && !check.override ? { ...check, status: "error" } : check,
    ),
  }));
}

function tally({ score, maxScore }: { score: number; maxScore: number }, checks: readonly CheckResult[]): Tally {
  const open = checks.filter((check) => isOpen(check) && check.score < check.maxScore);
  return {
    score: round(score),
    maxScore: round(maxScore),
    open: sum(open.map((check) => check.maxScore - check.score)),
    waiting: open.length === 0 ? undefined : open.some((check) => check.status === "error") ? "error" : "review",
  };
}

export function checkTally(check: CheckResult): Tally {
  return tally(check, [check]);
}

export function rubricTally(rubric: RubricResult): Tally {
  return tally(rubric, rubric.checks);
}

export function resultTally(result: Result): Tally {
  const checks = rubricsOf(result).flatMap((rubric) => rubric.checks);
  const total = tally(result, checks);
  return result.status === "error" ? { ...total, waiting: "error" } : total;
}

/** "44"; with open points "44 to 50", or "?" when nothing is certain. */
export function earnedText({ score, open, waiting }: Tally): string {
  if (!waiting) return `${score}`;
  return score === 0 || open === 0 ? "?" : `${score} to ${round(score + open)}`;
}

/** "44/50", "44 to 50/50", "?/6", or "advice" where no points are at stake. */
export function scoreText(points: Tally): string {
  return points.maxScore === 0 && !points.waiting ? "advice" : `${earnedText(points)}/${points.maxScore}`;
}

/** A result's score, with the reason when it is not final. */
export function totalText(result: Result): string {
  if (result.status === "error") return "not graded (the grader failed)";
  const total = resultTally(result);
  const text = `${earnedText(total)}/${total.maxScore}`;
  if (!total.waiting) return text;
  const points = total.open === 1 ? "1 point" : `${total.open} points`;
  return total.waiting === "review"
    ? `${text} (${points} awaiting review)`
    : `${text} (${points} not judged: the grader failed)`;
}
