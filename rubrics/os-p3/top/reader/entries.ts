/** Says what each line of the screen is: a header, a row, a line of the summary, the prompt, or none of these. */
import { type Header, readHeader } from "./header.ts";
import { isMemoryHeading } from "./labels.ts";
import { findRecords, readRecord } from "./records.ts";
import { beginsRow, type FittedRow, type Row, readRow } from "./rows.ts";
import type { Drawing, ScreenLine } from "./screen.ts";
import { AFTER_FIGURES, type Figure, readFigures, readFiguresUnder, readProcessCount } from "./summary.ts";
import { mayShowMemory, shapeOf } from "./words.ts";

export interface Entry extends ScreenLine, Partial<FittedRow> {
  /** A `detail` is a further line about the process above it. */
  kind: "header" | "row" | "detail" | "summary" | "prompt" | "other";
  figures: Figure[];
  processCount?: number;
  /** The output ended, or was interrupted, before the line did. */
  cut: boolean;
  /** Whether it is a row, or could have gone on to be one. */
  beginsRow?: boolean;
}

/** One drawing of the screen. */
export interface Screen {
  entries: Entry[];
  /** Whether the program went on to erase it or draw over it. */
  replaced: boolean;
}

const PROMPT = /^(?:\^C)?\$(?: |$)/;
const INTERRUPTED = /(?:\^C\$?|\$|QEMU: Terminated)$/;
const UPTIME = /^\W*(?:top\W+)?(?:system )?up(?:[ _]?time)?\b.*\d/i;

/** A header holds for the drawings after it too, since it may be printed only once. */
export function classify(drawings: Drawing[]): Screen[] {
  let header: Header | undefined;
  const screens = drawings.map(({ lines, lineOpen, replaced }) => {
    const entries = lines.map((line, index) => plainEntry(line, lineOpen && !replaced && index === lines.length - 1));
    entries.forEach((entry, index) => {
      const found = readHeader(entry.text);
      header = found ?? header;
      if (found) entry.kind = "header";
      else if (header && entry.kind !== "detail") markRow(entry, entries[index + 1], header);
    });
    return { entries, replaced };
  });
  const tabular = screens.some(({ entries }) => entries.some(({ row }) => row));
  for (const { entries } of screens) {
    if (!tabular) markRecords(entries);
    markDetails(entries);
    markSummary(entries);
  }
  return screens;
}

/** A row that lacks cells may go on in the next line, if that has nothing but numbers. */
function markRow(entry: Entry, next: Entry | undefined, header: Header): void {
  let fit = readLabelledRow(entry.text, header) ?? readRow(entry.text, header);
  if (fit?.cost !== 0 && next && /^[\s|%.,]*\d[\s\d|%.,]*$/.test(next.text) && !readRow(next.text, header)) {
    const joined = readRow(`${entry.text} ${next.text}`, header);
    if (joined?.cost === 0) [fit, next.kind] = [joined, "detail"];
  }
  if (fit) Object.assign(entry, { ...fit, kind: "row", beginsRow: true });
  else entry.beginsRow = entry.kind !== "prompt" && beginsRow(entry.text, header);
}

/** As in "init 1 sleep cpu: 2% mem: 1%". The labelled values may have columns, or be more than the header names. */
function readLabelledRow(text: string, header: Header): FittedRow | undefined {
  if (!/[a-z%][:=]/i.test(text)) return undefined;
  const { memory } = readRecord(text);
  const fit = [/[a-z_%]+[:=]/gi, /[a-z_%]+[:=] ?\S+/gi]
    .map((labels) => readRow(text.replace(labels, " "), header))
    .find((one) => one?.cost === 0);
  return fit && memory ? { ...fit, row: { ...fit.row, memory } } : undefined;
}

function plainEntry({ text: printed, fresh }: ScreenLine, open: boolean): Entry {
  const text = printed.replace(/(?<=\d) \. (?=\d)/g, ".");
  if (PROMPT.test(text)) return { kind: "prompt", text: text.replace(PROMPT, ""), fresh, figures: [], cut: false };
  const cut = open || INTERRUPTED.test(text);
  return { kind: "other", text: text.replace(INTERRUPTED, ""), fresh, figures: [], cut };
}

function markRecords(entries: Entry[]): void {
  findRecords(entries.map(({ text }) => text)).forEach((row, index) => {
    Object.assign(entries[index], { kind: "row", row, beginsRow: true });
  });
}

/** A line that follows two rows running is about each of them, even if it reads like the summary. */
function markDetails(entries: Entry[]): void {
  const groups: { row: Row; below: Entry[] }[] = [];
  for (const entry of entries) {
    if (entry.row) groups.push({ row: entry.row, below: [] });
    else groups.at(-1)?.below.push(entry);
  }
  const detailShapes = new Set<string>();
  groups.slice(1).forEach(({ row, below }, index) => {
    const above = groups[index];
    if (row.pid === above.row.pid || row.pid === groups[0].row.pid) return;
    if (above.below.some(({ kind }) => kind === "header")) return;
    const shapes = new Set(above.below.map(({ text }) => shapeOf(text)));
    for (const { text } of below) if (shapes.has(shapeOf(text))) detailShapes.add(shapeOf(text));
  });
  detailShapes.delete("");

  for (const { row, below } of groups) {
    const seen = new Set<string>();
    for (const entry of below) {
      const shape = shapeOf(entry.text);
      if (entry.kind === "header" || seen.has(shape)) break;
      if (!detailShapes.has(shape)) continue;
      seen.add(shape);
      entry.kind = "detail";
      const { memory } = readRecord(entry.text);
      if (memory && row.memory?.unit !== "%") row.memory = memory;
    }
  }
}

function markSummary(entries: Entry[]): void {
  let heading: string | undefined;
  let above = "";
  for (const entry of entries) {
    const { kind, text } = entry;
    // Rules and blank lines part nothing.
    if (!/[a-z\d]/i.test(text)) continue;
    if (kind === "other" || kind === "prompt") {
      const under = readFiguresUnder(above, text, heading);
      entry.figures = under.length > 0 ? under : readFigures(text, heading);
      entry.processCount = readProcessCount(text);
      if (entry.figures.length > 0 || entry.processCount !== undefined || UPTIME.test(text)) entry.kind = "summary";
    }
    if (entry.figures.length > 0) heading ??= AFTER_FIGURES;
    else if (kind !== "header" && isMemoryHeading(text)) heading = text;
    else if (kind !== "other" || /\d|proc|task|cpu/i.test(text)) heading = undefined;
    above = kind === "other" ? text : "";
  }
}

/** Whether the line may hold a memory figure that was not read. */
export function isUnread({ kind, text, doubtful }: Entry): boolean {
  if (doubtful) return true;
  if (kind !== "header") return kind === "other" && mayShowMemory(text);
  return readHeader(text)?.readings[0].some(({ kind, unit }) => kind === "unknown" && unit !== undefined) ?? false;
}
