/** One result for a student at a terminal: every check, the score, and last what to fix first. */
import { round } from "../../points.ts";
import type { CheckResult, Result, RubricResult } from "../../result.ts";
import { oneLine } from "../plain-text.ts";
import {
  checksOf,
  checkTally,
  hasFailed,
  isAdvice,
  resultTally,
  rubricsOf,
  rubricTally,
  scoreText,
  totalText,
} from "../scores.ts";
import {
  explanation,
  firstLine,
  fixFirst,
  overrideText,
  placeText,
  repeatText,
  statusExplanation,
} from "../wording.ts";
import { topLines, transcriptLines } from "./evidence.ts";
import { paint, paragraph, STATUS_TONES, type TextOptions } from "./layout.ts";

/** The longest status and a space. */
const INDENT = "partial ".length;

export function submissionLines(result: Result, options: TextOptions): string[] {
  const rubrics = withoutRepeats(rubricsOf(result));
  const nameWidth = Math.max(0, ...checksOf(rubrics).map(({ name }) => oneLine(name).length));
  const blocks = [
    heading(result, options),
    statusExplanation(result).flatMap((text) => paragraph(text, 0, options)),
    ...rubrics.map((rubric) => rubricLines(rubric, result, nameWidth, options)),
    result.notes.flatMap((note) => paragraph(`Note: ${note}`, 0, options)),
    [paint(`Score: ${totalText(result)}`, "bold", options), ...nextStep(result, options)],
  ];
  return blocks.filter((block) => block.length > 0).flatMap((block, index) => (index === 0 ? block : ["", ...block]));
}

/** A kernel that does not boot fails every check in the same many lines. They are given once. */
function withoutRepeats(rubrics: readonly RubricResult[]): RubricResult[] {
  const firstToSay = new Map<string, string>();
  const shortened = (name: string, check: CheckResult): CheckResult => {
    if (check.status === "pass" || !check.message.includes("\n")) return check;
    const first = firstToSay.get(check.message);
    if (first) return { ...check, message: `The same as for ${first}.`, locations: [] };
    firstToSay.set(check.message, name);
    return check;
  };
  return rubrics.map((rubric) => ({
    ...rubric,
    checks: checksOf([rubric]).map(({ name, check }) => shortened(name, check)),
  }));
}

function heading(result: Result, options: TextOptions): string[] {
  const facts = [
    result.students.length > 0 && `students ${result.students.join(", ")}`,
    `assignment ${result.assignment}`,
    result.base && `base ${result.base}`,
    `seed ${result.seed}`,
  ];
  return [
    paint(oneLine(result.submission), "bold", options),
    paint(oneLine(facts.filter(Boolean).join("; ")), "dim", options),
  ];
}

function rubricLines(rubric: RubricResult, result: Result, nameWidth: number, options: TextOptions): string[] {
  // When nothing could run, the reason is given once, above, and not for each check.
  const ran = (check: CheckResult): boolean => check.status !== "skipped" && check.status !== "error";
  const checks = checksOf([rubric]).filter(({ check }) => result.status === "graded" || check.override || ran(check));
  if (checks.length === 0) return [];
  return [
    paint(`${oneLine(rubric.title)}   ${scoreText(rubricTally(rubric))}`, "bold", options),
    ...checks.flatMap(({ name, check }) => {
      const tone = isAdvice(check) && hasFailed(check) ? "yellow" : STATUS_TONES[check.status];
      const status = paint(check.status, tone, options) + " ".repeat(INDENT - check.status.length);
      const points = scoreText(checkTally(check));
      return [`${status}${oneLine(name).padEnd(nameWidth)}  ${points.padStart(6)}`, ...detailLines(check, options)];
    }),
    ...topLines(rubric.checks, options),
  ];
}

function detailLines(check: CheckResult, options: TextOptions): string[] {
  if (check.status === "pass" && !options.verbose) {
    const override = overrideText(check);
    return override ? paragraph(override, INDENT, options) : [];
  }
  const repeat = repeatText(check);
  const extras = [
    ...(options.verbose && repeat ? transcriptLines(check, options) : []),
    // Never wrapped, so that it can be pasted.
    ...(repeat ? [paint(oneLine(repeat), "dim", options)] : []),
  ];
  return [
    ...explanation(check).flatMap((text) => paragraph(text, INDENT, options)),
    ...extras.map((line) => " ".repeat(INDENT) + line),
  ];
}

function nextStep(result: Result, options: TextOptions): string[] {
  const say = (text: string): string[] => paragraph(text, 0, options);
  if (result.status === "error") return say("Run it again; if it fails again, send this output to the course staff.");
  if (result.status === "rejected") return say("Fix first: how the submission is packed, as explained above.");
  if (result.status === "build-failed") {
    const [place] = result.locations ?? [];
    return say(`Fix first: the build error${place ? ` at ${placeText(place)}` : " above"}.`);
  }
  const first = fixFirst(result);
  if (first) {
    const points = first.points === 1 ? "1 point" : `${first.points} points`;
    const why = first.check.hint ?? firstLine(first.check.message);
    return [...say(`Fix first: ${first.name} (${points})`), ...(why ? paragraph(why, 2, options) : [])];
  }
  const { score, open, maxScore } = resultTally(result);
  if (round(score + open) < maxScore)
    return say("The missing points belong to checks that were skipped or set by staff.");
  if (open > 0)
    return say("Nothing is known to be wrong, but the score is not final until staff have settled the open points.");
  const advice = checksOf(result.rubrics).find(({ check }) => hasFailed(check) && isAdvice(check));
  return say(advice ? `Nothing above costs points. Worth fixing next: ${advice.name} (advice)` : "Nothing to fix.");
}
