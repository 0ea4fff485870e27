/** TAP version 13, flat, since more consumers read that than subtests: a test point for each check. */
import type { CheckResult, Result } from "../result.ts";
import { defuseCommands, oneLine, printable } from "./plain-text.ts";
import { checksOf, checkTally, hasFailed, isAdvice, isOpen, rubricsOf, scoreText, totalText } from "./scores.ts";
import { checkText, STATUS_HEADLINES, statusExplanation } from "./wording.ts";

interface Point {
  ok: boolean;
  description: string;
  directive?: string;
  diagnostics?: Record<string, string | number>;
}

export function formatTap(results: readonly Result[]): string {
  const lines = ["TAP version 13"];
  let count = 0;
  for (const result of results) {
    const prefix = results.length > 1 ? `${result.submission}: ` : "";
    lines.push(`# Submission ${oneLine(result.submission)}: ${totalText(result)}`);
    for (const note of result.notes) lines.push(`# Note: ${oneLine(note)}`);
    for (const point of pointsOf(result)) lines.push(...pointLines(point, ++count, prefix));
  }
  return defuseCommands(`${[...lines, `1..${count}`].join("\n")}\n`);
}

function pointsOf(result: Result): Point[] {
  const checks = checksOf(rubricsOf(result)).map(({ name, check }) => checkPoint(name, check));
  if (result.status === "graded") return checks;
  // Skipped points count as passing, so without this one a submission that does not build would pass.
  const diagnostics = { status: result.status, message: statusExplanation(result).join("\n") };
  return [{ ok: false, description: STATUS_HEADLINES[result.status], diagnostics }, ...checks];
}

function checkPoint(name: string, check: CheckResult): Point {
  const { status, score, maxScore } = check;
  const blame = status === "error" ? ", the grader failed" : "";
  return {
    ok: status === "pass" || status === "skipped",
    description: `${name} (${scoreText(checkTally(check))}${blame})`,
    directive: directiveOf(check),
    diagnostics:
      status === "pass" && !check.override
        ? undefined
        : { status, ...(!isOpen(check) && { score }), maxScore, message: checkText(check) },
  };
}

function directiveOf(check: CheckResult): string | undefined {
  if (check.status === "skipped") return "SKIP not run";
  if (check.status === "review") return "TODO needs review";
  return isAdvice(check) && (hasFailed(check) || isOpen(check)) ? "TODO advice" : undefined;
}

function pointLines({ ok, description, directive, diagnostics }: Point, number: number, prefix: string): string[] {
  const escaped = oneLine(prefix + description).replace(/[\\#]/g, "\\$&");
  const line = `${ok ? "ok" : "not ok"} ${number} - ${escaped}${directive ? ` # ${directive}` : ""}`;
  if (!diagnostics) return [line];
  // A JSON string is a YAML string on one line, so no text can end the block.
  const fields = Object.entries(diagnostics).map(
    ([key, value]) => `  ${key}: ${JSON.stringify(typeof value === "string" ? printable(value) : value)}`,
  );
  return [line, "  ---", ...fields, "  ..."];
}
