/** Many results for staff at a terminal: a row for each submission, then what needs attention. */
import type { Result } from "../../result.ts";
import { finalPercentages, median, mostFailed, rubricTallies, scoredRubricIds } from "../class-statistics.ts";
import { oneLine, shorten } from "../plain-text.ts";
import { earnedText, resultTally, scoreText, type Tally } from "../scores.ts";
import { classAttention, overrideLines } from "../wording.ts";
import { type Cell, paint, paragraph, STATUS_TONES, type TextOptions, type Tone, table } from "./layout.ts";

const NAME_COLUMNS = 48;
const MOST_FAILED_ROWS = 5;

export function classLines(results: readonly Result[], options: TextOptions): string[] {
  const ids = scoredRubricIds(results);
  const header: Cell[] = [
    { text: "Submission", tone: "bold" },
    ...[...ids, "Score"].map((text): Cell => ({ text, tone: "bold", right: true })),
  ];
  const failures = mostFailed(results)
    .slice(0, MOST_FAILED_ROWS)
    .map(({ name, advice, failed, judged }) => [
      { text: advice ? `${name} (advice)` : name },
      { text: `${failed} of ${judged}`, right: true },
    ]);
  const section = (title: string, lines: string[]): string[] =>
    lines.length === 0 ? [] : ["", paint(title, "bold", options), ...lines];
  return [
    ...table([header, ...results.map((result) => row(result, ids))], options),
    ...section(
      "Failed most",
      table(failures, options).map((line) => `  ${line}`),
    ),
    ...section("Overrides", bySubmission(results, results.map(overrideLines), options)),
    ...section("Needs attention", bySubmission(results, classAttention(results), options)),
    "",
    summary(results),
  ];
}

function row(result: Result, ids: readonly string[]): Cell[] {
  const total = resultTally(result);
  return [
    { text: shorten(oneLine(result.submission), NAME_COLUMNS) },
    ...rubricTallies(result, ids).map((points) => ({ text: points ? earnedText(points) : "-", right: true })),
    { text: result.maxScore === 0 && !total.waiting ? "-" : scoreText(total), tone: toneOf(total), right: true },
    { text: result.status === "graded" ? (total.waiting ?? "") : result.status, tone: toneOf(total) ?? "red" },
  ];
}

function toneOf({ waiting, score, maxScore }: Tally): Tone | undefined {
  if (waiting) return STATUS_TONES[waiting];
  return maxScore > 0 && score >= maxScore ? "green" : undefined;
}

function bySubmission(results: readonly Result[], items: readonly string[][], options: TextOptions): string[] {
  return results.flatMap((result, index) =>
    items[index].length === 0
      ? []
      : [`  ${oneLine(result.submission)}`, ...items[index].flatMap((item) => paragraph(item, 4, options))],
  );
}

function summary(results: readonly Result[]): string {
  const final = finalPercentages(results);
  const open = results.filter((result) => resultTally(result).waiting).length;
  const spread = final.length > 0 ? `: median ${median(final)}%, from ${final[0]}% to ${final.at(-1)}%` : "";
  return `${results.length} submissions. ${results.length - open} final${spread}.${open > 0 ? ` ${open} not final.` : ""}`;
}
