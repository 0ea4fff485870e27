/**
 * Staff's own verdicts, laid over the grader's. They are applied after grading and never stored with it, so they
 * survive a regrade, and taking an entry out of the file takes it out of the reports.
 */

import { withTotals } from "../points.ts";
import type { CheckResult, CheckStatus, Result } from "../result.ts";
import { readYamlFile } from "../rubric/yaml-file.ts";
import { asciiDigits } from "../text.ts";
import { type Override, overridesSchema } from "./schema.ts";

interface Named {
  name: string;
  students: string[];
}

export interface Overridden {
  results: Result[];
  /** Entries that were not applied, and why. */
  problems: string[];
}

export async function readOverrides(path: string): Promise<Override[]> {
  return (await readYamlFile(path, overridesSchema))?.overrides ?? [];
}

/**
 * Replaces any overrides that the results already carry with these. `everyone` is the whole class, given when every
 * entry should find its submission there and its check in the results.
 */
export function applyOverrides(given: Result[], overrides: Override[], everyone?: Named[]): Overridden {
  const results = given.map(withoutOverrides);
  const problems: string[] = [];
  for (const [index, entry] of overrides.entries()) {
    const report = (problem: string): void => {
      problems.push(`Override ${index + 1} (${entry.student ?? entry.submission}, ${entry.check}) ${problem}.`);
    };
    if (everyone && !everyone.some((named) => matches(entry, named))) report("matches no submission");
    for (const { submission: name, students, rubrics } of results) {
      if (!matches(entry, { name, students })) continue;
      const check = rubrics.flatMap(({ id, checks }) => checks.filter((each) => `${id}/${each.id}` === entry.check))[0];
      const problem = check ? apply(entry, check) : everyone && "it has no such check";
      if (problem) report(`is not applied to ${name}: ${problem}`);
    }
  }
  return { results: results.map(withTotals), problems };
}

function apply(entry: Override, check: CheckResult): string | undefined {
  if (entry.score > check.maxScore) return `${entry.score} is more than the maximum of ${check.maxScore}`;
  if (check.override) return "an earlier entry already decides that check";
  check.override = { reason: entry.reason, status: check.status, score: check.score };
  check.status = statusFor(entry.score, check.maxScore);
  check.score = entry.score;
  return undefined;
}

function statusFor(score: number, maxScore: number): CheckStatus {
  if (score === maxScore) return "pass";
  return score === 0 ? "fail" : "partial";
}

/** A copy with the grader's own verdicts, whose checks can be changed freely. */
function withoutOverrides(result: Result): Result {
  const restore = ({ override, ...check }: CheckResult): CheckResult =>
    override ? { ...check, status: override.status, score: override.score } : check;
  return { ...result, rubrics: result.rubrics.map((rubric) => ({ ...rubric, checks: rubric.checks.map(restore) })) };
}

function matches(entry: Override, { name, students }: Named): boolean {
  if (entry.submission !== undefined) return entry.submission.normalize() === name.normalize();
  return students.some((student) => plainId(student) === plainId(String(entry.student)));
}

/** With ASCII digits for Arabic and Persian ones, and no leading zeros, which YAML drops from an unquoted id. */
function plainId(id: string): string {
  return asciiDigits(id).replace(/^0+/, "");
}
