/** The exit codes, which scripts rely on. */
import type { Result } from "../result.ts";

export const EXIT = { fullMarks: 0, pointsLost: 1, usage: 2, graderFailed: 3 } as const;

/** The worst of the results' codes. */
export function exitCodeFor(results: Result[]): number {
  return results.reduce((worst: number, result) => Math.max(worst, codeFor(result)), EXIT.fullMarks);
}

function codeFor(result: Result): number {
  const scored = result.rubrics.flatMap((rubric) => rubric.checks).filter((check) => check.maxScore > 0);
  if (result.status === "error" || scored.some((check) => check.status === "error")) return EXIT.graderFailed;
  const full = scored.every((check) => check.status !== "review" && check.score >= check.maxScore);
  return result.status === "graded" && full ? EXIT.fullMarks : EXIT.pointsLost;
}
