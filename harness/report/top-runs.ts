/** The runs of `top` that a rubric's checks rest on. Several checks judge the same runs, and a report shows each once. */
import type { CheckResult, TopEvidence } from "../result.ts";

export function topRunsOf(checks: readonly CheckResult[]): TopEvidence[] {
  const runs = checks.flatMap(({ evidence = [] }) => evidence.filter((each) => each.kind === "top"));
  return [...new Map(runs.map((run) => [JSON.stringify(run), run])).values()];
}
