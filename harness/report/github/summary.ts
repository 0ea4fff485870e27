/**
 * The Markdown of a GitHub Actions job summary. Text from a submission goes only into code spans and fenced blocks,
 * where GitHub makes no link, mention or image of it.
 */
import type { Result, RubricResult } from "../../result.ts";
import { mostFailed, rubricTallies, scoredRubricIds } from "../class-statistics.ts";
import { defuseCommands, oneLine, printable, shorten } from "../plain-text.ts";
import { checksOf, checkTally, earnedText, rubricsOf, rubricTally, scoreText, totalText } from "../scores.ts";
import { forStudents } from "../visibility.ts";
import { checkText, classAttention, fixFirst, overrideLines, statusExplanation } from "../wording.ts";

/** Under GitHub's 1 MiB for a step, past which it shows nothing at all. */
const SUMMARY_BYTES = 1_000_000;
const BLOCK_LENGTH = 6000;
const SPAN_LENGTH = 300;
const MOST_FAILED_ROWS = 10;
const CUT_NOTICE = "\n\nThe rest is left out, as a job summary holds only 1 MiB. `--out` writes the whole report.";

/** A section for each rubric of one result, or a table of a class; without hidden checks. */
export function githubSummary(results: readonly Result[]): string {
  const shown = results.map(forStudents);
  const parts = shown.length === 1 ? submissionParts(shown[0]) : classParts(shown);
  const kept: string[] = [];
  let bytes = 0;
  for (const part of parts.map(defuseCommands)) {
    bytes += Buffer.byteLength(part) + 1;
    if (bytes > SUMMARY_BYTES) return `${kept.join("\n")}${CUT_NOTICE}\n`;
    kept.push(part);
  }
  return `${kept.join("\n")}\n`;
}

// Each part is whole lines, and the summary is well formed when cut after any of them.

function submissionParts(result: Result): string[] {
  const first = fixFirst(result);
  return [
    `## ${code(result.submission)}: ${totalText(result)}`,
    ...fenced(statusExplanation(result).join("\n")),
    ...(first ? [`\nFix first: ${code(first.name)}`] : []),
    ...fenced(result.notes.map((note) => `Note: ${note}`).join("\n")),
    ...rubricsOf(result).flatMap((rubric) => rubricParts(rubric, result.status === "graded")),
  ];
}

function rubricParts(rubric: RubricResult, graded: boolean): string[] {
  const checks = checksOf([rubric]);
  const rows = checks.map(({ name, check }) => {
    const status = check.status === "pass" ? "pass" : `**${check.status}**`;
    return [status, code(name), prose(check.title), scoreText(checkTally(check))];
  });
  return [
    `\n### ${prose(rubric.title)}: ${scoreText(rubricTally(rubric))}`,
    ...table(["Status", "Check", "What it checks", "Points"], rows),
    ...checks
      .filter(({ check }) => check.override || (graded && check.status !== "pass"))
      .map(({ name, check }) => [`\n**${check.status}** ${code(name)}`, ...fenced(checkText(check))].join("\n")),
  ];
}

function classParts(results: readonly Result[]): string[] {
  const ids = scoredRubricIds(results);
  const section = (title: string, header: string[], rows: string[][]): string[] =>
    rows.length === 0 ? [] : [`\n### ${title}`, ...table(header, rows)];
  const itemRows = (items: readonly string[][]): string[][] =>
    results.flatMap((result, index) => items[index].map((item) => [code(result.submission), code(item)]));
  const scores = results.map((result) => [
    code(result.submission),
    ...rubricTallies(result, ids).map((points) => (points ? earnedText(points) : "")),
    totalText(result),
  ]);
  const failures = mostFailed(results)
    .slice(0, MOST_FAILED_ROWS)
    .map(({ name, advice, failed, judged }) => [code(name) + (advice ? " (advice)" : ""), `${failed} of ${judged}`]);
  const notes = results.length === 0 ? [] : results[0].notes.filter((n) => results.every((r) => r.notes.includes(n)));
  return [
    `## ${results.length} submissions`,
    ...fenced(notes.map((note) => `Note: ${note}`).join("\n")),
    ...section("Scores", ["Submission", ...ids.map(code), "Total"], scores),
    ...section("Needs attention", ["Submission", "Why"], itemRows(classAttention(results))),
    ...section("Overrides", ["Submission", "Change"], itemRows(results.map(overrideLines))),
    ...section("Failed most", ["Check", "Submissions"], failures),
  ];
}

function table(header: readonly string[], rows: readonly string[][]): string[] {
  const row = (cells: readonly string[]): string => `| ${cells.join(" | ")} |`;
  return [`\n${row(header)}\n${row(header.map(() => "---"))}`, ...rows.map(row)];
}

/** For the assignment's own words. */
function prose(text: string): string {
  return shorten(oneLine(text), SPAN_LENGTH).replace(/[!-/:-@[-`{-~]/g, "\\$&");
}

function code(text: string): string {
  // A bar ends a table's cell even inside a code span, and parsers disagree on escaping it after a backslash.
  const content = shorten(oneLine(text), SPAN_LENGTH).replaceAll("|", "\u00a6");
  const ticks = ticksAround(content, 1);
  return `${ticks} ${content} ${ticks}`;
}

function fenced(text: string): string[] {
  const content = shorten(printable(text), BLOCK_LENGTH);
  const ticks = ticksAround(content, 3);
  return content === "" ? [] : [`\n${ticks}text\n${content}\n${ticks}`];
}

function ticksAround(content: string, least: number): string {
  return "`".repeat(Math.max(least, ...(content.match(/`+/g) ?? []).map((run) => run.length + 1)));
}
