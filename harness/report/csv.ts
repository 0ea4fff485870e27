/** The gradebook: a row for each student and a column for each rubric, written for Excel to open as it is. */
import { stringify } from "csv-stringify/sync";
import { round } from "../points.ts";
import type { Result } from "../result.ts";
import { rubricTallies, scoredRubricIds } from "./class-statistics.ts";
import { defuseCommands, oneLine, shorten } from "./plain-text.ts";
import { earnedText, resultTally, type Tally } from "./scores.ts";
import { classAttention, overrideLines } from "./wording.ts";

/** Well under the 32,767 characters that a cell holds. */
const CELL_LENGTH = 4000;
/** Digits that Excel would change on reading them as a number: it drops leading zeros, and rounds from 12 digits. */
const FRAGILE_DIGITS = /^(0\d+|\d{12,})$/;
/** Where a formula could begin: at a cell's start, or after a semicolon, which separates cells in many locales. */
const FORMULA_START = /(^|;)(?=[\s"]*[=+\-@\uff1d\uff0b\uff0d\uff20])/g;

export function formatCsv(results: readonly Result[]): string {
  const ids = scoredRubricIds(results);
  const attention = classAttention(results);
  const header = ["student", "submission", "status", "score", "maxScore", ...ids, "attention", "overrides", "notes"];
  const rows = results.flatMap((result, index) => {
    const cells = [
      textCell(result.submission),
      result.status,
      result.status === "error" ? "error: not graded" : scoreCell(resultTally(result)),
      round(result.maxScore),
      ...rubricTallies(result, ids).map((points) => (points ? scoreCell(points) : "")),
      ...[attention[index], overrideLines(result), result.notes].map((items) => textCell(items.join(" | "))),
    ];
    return (result.students.length > 0 ? result.students : [""]).map((student) => [textCell(student), ...cells]);
  });
  // Without the byte-order mark Excel reads the file in the system's code page.
  return defuseCommands(stringify([header.map(textCell), ...rows], { bom: true, record_delimiter: "windows" }));
}

/** A score that is not final is text, so that no import or formula can take it for a grade. */
function scoreCell(points: Tally): string | number {
  if (!points.waiting) return points.score;
  return points.score === 0 ? points.waiting : `${points.waiting}: ${earnedText(points)}`;
}

function textCell(text: string): string {
  if (FRAGILE_DIGITS.test(text)) return `="${text}"`;
  return shorten(oneLine(text), CELL_LENGTH).replace(FORMULA_START, "$1'");
}
