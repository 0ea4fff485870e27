/** Withholds the checks that students may not see. */
import { withTotals } from "../points.ts";
import type { CheckResult, Result } from "../result.ts";
import { checksOf, type NamedCheck } from "./scores.ts";
import { mentions } from "./wording.ts";

const WITHHELD_NOTE = "This assignment has checks that are not shown here. The score counts only those that are.";
const NOT_RUN = "This check was not run.";
const WITHHELD = "The details are withheld.";

export function isVisible(check: CheckResult): boolean {
  return check.visibility === "visible";
}

/**
 * The result without the checks whose visibility is not `visible`. Totals count what is left, a rubric with nothing
 * left is gone, and so is each line that names a withheld check. A result with no such check is returned as it is.
 */
export function forStudents(result: Result): Result {
  if (checksOf(result.rubrics).every(({ check }) => isVisible(check))) return result;
  // Timings may be keyed by check.
  const { timing: _timing, ...shown } = withoutMentions(result);
  const rubrics = shown.rubrics
    .map((rubric) => ({ ...rubric, checks: rubric.checks.filter(isVisible) }))
    .filter((rubric) => rubric.checks.length > 0);
  return withTotals({ ...shown, notes: [...shown.notes, WITHHELD_NOTE], rubrics });
}

/**
 * Keeps every check, for a service that hides them itself, but drops each line that names a check which its reader
 * may not be allowed to see.
 */
export function withoutMentions(result: Result): Result {
  const hidden = checksOf(result.rubrics).filter(({ check }) => !isVisible(check));
  if (hidden.length === 0) return result;
  return {
    ...result,
    ...(result.message !== undefined && { message: redact(result.message, hidden) || WITHHELD }),
    notes: result.notes.map((note) => redact(note, hidden)).filter(Boolean),
    rubrics: result.rubrics.map((rubric) => ({
      ...rubric,
      checks: rubric.checks.map((check) => {
        const secrets = hidden.filter((other) => other.check.visibility !== check.visibility);
        return check.visibility === "hidden" ? check : redactCheck(check, secrets);
      }),
    })),
  };
}

function redactCheck(check: CheckResult, hidden: readonly NamedCheck[]): CheckResult {
  const { hint, repeat, override } = check;
  // A check that waits on another says so in words of its own, and may quote that check's verdict on later lines.
  const names = hidden.flatMap((other) => [other.name, other.check.id, other.check.title]);
  const waits = check.status === "skipped" && names.some((name) => mentions(check.message, name));
  const cites = hidden.some((other) => mentions(check.message, other.name));
  return {
    ...check,
    message: waits ? NOT_RUN : cites ? WITHHELD : check.message,
    ...(hint !== undefined && { hint: redact(hint, hidden) || undefined }),
    ...(repeat !== undefined && { repeat: redact(repeat, hidden) || undefined }),
    ...(override && { override: { ...override, reason: redact(override.reason, hidden) || WITHHELD } }),
  };
}

function redact(text: string, hidden: readonly NamedCheck[]): string {
  return text
    .split("\n")
    .filter((line) => !hidden.some(({ name }) => mentions(line, name)))
    .join("\n");
}
