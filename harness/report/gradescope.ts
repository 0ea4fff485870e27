/**
 * Gradescope's results.json. It holds every check, marked with its visibility, and Gradescope does the hiding; so all
 * that lies outside a test is written from the students' view. There is no top-level score: Gradescope sums the tests.
 */
import { SetupError } from "../errors.ts";
import type { CheckResult, Result, Visibility } from "../result.ts";
import { inertJson, oneLine, printable, shorten } from "./plain-text.ts";
import { checksOf, checkTally, isAdvice, isOpen, rubricsOf, totalText } from "./scores.ts";
import { forStudents, withoutMentions } from "./visibility.ts";
import { checkText, statusExplanation } from "./wording.ts";

const OUTPUT_LENGTH = 20_000;

interface Test {
  name: string;
  number?: string;
  score: number;
  max_score?: number;
  status?: "passed" | "failed";
  output: string;
  output_format: "text";
  visibility: Visibility;
  tags?: string[];
}

/**
 * Gradescope withholds the total while a test waits for a date or for publication, but not for a `hidden` one, whose
 * points could then be worked out. This test keeps the total back until the grades are published.
 */
const TOTAL_GUARD: Test = {
  name: "About the total",
  score: 0,
  max_score: 0,
  output: "The total includes checks that are not shown.",
  output_format: "text",
  visibility: "after_published",
};

export function formatGradescope(results: readonly Result[]): string {
  if (results.length !== 1) {
    throw new SetupError(`The gradescope format holds one submission, and there are ${results.length}.`);
  }
  const result = withoutMentions(results[0]);
  const shown = forStudents(results[0]);
  const rubrics = rubricsOf(result);
  const guarded = checksOf(rubrics).some(({ check }) => check.visibility === "hidden" && !isAdvice(check));
  // The paths of Gradescope's container mean nothing in a student's checkout.
  const checks = checksOf(rubrics).map(({ name, check }) =>
    checkTest(name, { ...check, repeat: check.repeat && `autograde --only ${name} --seed ${result.seed}` }),
  );
  // Tests are numbered by position, and a gap would show where a hidden one stands.
  const visibleFirst = [true, false].flatMap((visible) =>
    checks.filter((t) => (t.visibility === "visible") === visible),
  );
  const tests = [...statusTest(shown), ...visibleFirst, ...(guarded ? [TOTAL_GUARD] : [])];
  const output = [`Score: ${totalText(shown)}`, ...statusExplanation(shown), ...shown.notes.map((n) => `Note: ${n}`)];
  return inertJson({
    output: outputText(output.join("\n")),
    output_format: "text",
    stdout_visibility: "hidden",
    tests: tests.map((test, index) => ({ ...test, number: `${index + 1}` })),
  });
}

function statusTest(result: Result): Test[] {
  if (result.status === "graded") return [];
  const output = outputText(statusExplanation(result).join("\n"));
  const common = { score: 0, output, output_format: "text", visibility: "visible" } as const;
  if (result.status === "error") return [{ name: "NOT GRADED: the grader failed", ...common, tags: ["error"] }];
  const name = result.status === "rejected" ? "The submission can be read" : "The submission builds";
  return [{ name, ...common, max_score: 0, status: "failed" }];
}

function checkTest(name: string, check: CheckResult): Test {
  const common = { output: outputText(checkText(check)), output_format: "text", visibility: check.visibility } as const;
  const title = oneLine(`${name}: ${check.title}${isAdvice(check) ? " (advice)" : ""}`);
  if (!isOpen(check)) {
    const status = check.status === "pass" ? "passed" : "failed";
    return { name: title, score: check.score, max_score: check.maxScore, status, ...common };
  }
  // A test must have a score. With no maximum and no status, this one does not read as "0/6, failed".
  const reason = check.status === "review" ? "NEEDS REVIEW" : "GRADER ERROR";
  const open = isAdvice(check) ? "" : `, ${checkTally(check).open} points open`;
  return { name: `[${reason}${open}] ${title}`, score: check.score, ...common, tags: [check.status] };
}

function outputText(text: string): string {
  return shorten(printable(text), OUTPUT_LENGTH);
}
