/** What a class's results add up to, for the text, HTML and Markdown reports. */
import { round } from "../points.ts";
import type { Result } from "../result.ts";
import { checksOf, hasFailed, isAdvice, resultTally, rubricsOf, rubricTally, type Tally } from "./scores.ts";

/** The ids of the rubrics that carry points for anyone, in the assignment's order. */
export function scoredRubricIds(results: readonly Result[]): string[] {
  const scored = results.flatMap((result) => result.rubrics.filter((rubric) => rubric.maxScore > 0));
  return [...new Set(scored.map((rubric) => rubric.id))];
}

/** One tally for each of `ids`, or nothing where the rubric does not apply, as `submission` does not to a folder. */
export function rubricTallies(result: Result, ids: readonly string[]): (Tally | undefined)[] {
  const rubrics = rubricsOf(result);
  return ids.map((id) => {
    const rubric = rubrics.find((each) => each.id === id);
    return rubric && rubricTally(rubric);
  });
}

/** The final scores in percent, ascending. A score with open points is left out, since it would count as too low. */
export function finalPercentages(results: readonly Result[]): number[] {
  return results
    .map(resultTally)
    .filter((total) => !total.waiting && total.maxScore > 0)
    .map((total) => round((100 * total.score) / total.maxScore))
    .sort((a, b) => a - b);
}

/** Of an ascending list that is not empty. */
export function median(sorted: readonly number[]): number {
  const middle = (sorted.length - 1) / 2;
  return round((sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2);
}

export interface FailureCount {
  name: string;
  title: string;
  advice: boolean;
  failed: number;
  /** How many submissions passed or failed it. */
  judged: number;
}

/** The checks that anyone failed: scored ones before advice, and the most failed first. */
export function mostFailed(results: readonly Result[]): FailureCount[] {
  const counts = new Map<string, FailureCount>();
  for (const { name, check } of results.flatMap((result) => checksOf(result.rubrics))) {
    const count = counts.get(name) ?? { name, title: check.title, advice: isAdvice(check), failed: 0, judged: 0 };
    if (hasFailed(check)) count.failed++;
    if (hasFailed(check) || check.status === "pass") count.judged++;
    counts.set(name, count);
  }
  return [...counts.values()]
    .filter((count) => count.failed > 0)
    .sort((a, b) => Number(a.advice) - Number(b.advice) || b.failed - a.failed);
}
