/** Adds up points. They are kept to two decimals, so that no total shows the noise of binary fractions. */
import type { Result } from "./result.ts";

type Scored = { score: number; maxScore: number };

export function round(points: number): number {
  return Math.round(points * 100) / 100;
}

export function sum(points: readonly number[]): number {
  return round(points.reduce((total, each) => total + each, 0));
}

/** A copy in which each rubric's score and maximum, and the result's, are the sums of its checks'. */
export function withTotals(result: Result): Result {
  const rubrics = result.rubrics.map((rubric) => ({ ...rubric, ...totals(rubric.checks) }));
  return { ...result, ...totals(rubrics), rubrics };
}

function totals(parts: readonly Scored[]): Scored {
  return { score: sum(parts.map((part) => part.score)), maxScore: sum(parts.map((part) => part.maxScore)) };
}
