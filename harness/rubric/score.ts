/** Adds up points. They are kept to two decimals, so that no total shows the noise of binary fractions. */
import type { Result } from "../result.ts";

type Scored = { score: number; maxScore: number };

export function roundPoints(points: number): number {
  return Math.round(points * 100) / 100;
}

/** A copy in which each rubric's score and maximum, and the result's, are the sums of its checks'. */
export function withTotals(result: Result): Result {
  const rubrics = result.rubrics.map((rubric) => ({ ...rubric, ...totals(rubric.checks) }));
  return { ...result, ...totals(rubrics), rubrics };
}

function totals(parts: readonly Scored[]): Scored {
  return {
    score: roundPoints(parts.reduce((total, part) => total + part.score, 0)),
    maxScore: roundPoints(parts.reduce((total, part) => total + part.maxScore, 0)),
  };
}
