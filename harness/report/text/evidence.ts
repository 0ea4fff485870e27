/** What the guest showed, quoted for a terminal. */
import type { CheckResult, TopEvidence } from "../../result.ts";
import { printable, shorten } from "../plain-text.ts";
import { topRunsOf } from "../top-runs.ts";
import { paint, paragraph, type TextOptions, table } from "./layout.ts";

const FRAME_LINES = 14;
const FRAME_COLUMNS = 110;
const TRANSCRIPT_LINES = 40;

/** For the checks that did not pass. Unless `verbose`, the last run stands for all: they differ only in their numbers. */
export function topLines(checks: readonly CheckResult[], options: TextOptions): string[] {
  const runs = topRunsOf(checks.filter(({ status }) => status !== "pass"));
  return (options.verbose ? runs : runs.slice(-1)).flatMap((run) => ["", ...runLines(run, options)]);
}

function runLines({ command, load, screen, figures }: TopEvidence, options: TextOptions): string[] {
  const lines = printable(screen)
    .split("\n")
    .filter((line) => line.trim() !== "");
  const shown = options.verbose ? lines : lines.slice(0, FRAME_LINES).map((line) => shorten(line, FRAME_COLUMNS));
  const cut = lines.length - shown.length;
  const header = ["figure", "as read", "true"].map((text) => ({ text, tone: "dim" as const }));
  const rows = figures.map(({ name, shown, actual }) => [name, shown ?? "not found", actual].map((text) => ({ text })));
  return [
    ...paragraph(`The screen of \`${command}\` while ${load}:`, 0, options),
    ...quoted(lines.length === 0 ? ["(empty)"] : [...shown, ...(cut > 0 ? [`(and ${cut} more)`] : [])], options),
    ...(rows.length > 0 ? table([header, ...rows], options).map((line) => `  ${line}`) : []),
  ];
}

export function transcriptLines({ transcript }: CheckResult, options: TextOptions): string[] {
  if (!transcript?.trim()) return [];
  const lines = printable(transcript).trimEnd().split("\n");
  const title = lines.length > TRANSCRIPT_LINES ? `The console's last ${TRANSCRIPT_LINES} lines:` : "The console:";
  return [title, ...quoted(lines.slice(-TRANSCRIPT_LINES), options)];
}

function quoted(lines: readonly string[], options: TextOptions): string[] {
  return lines.map((line) => `  ${paint("|", "dim", options)} ${line}`.trimEnd());
}
