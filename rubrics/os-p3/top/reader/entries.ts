/** Says what each line of the screen is: a header, a row, a line of the summary, the prompt, or none of these. */
import { type Header, readHeader } from "./header.ts";
import { readRecord } from "./records.ts";
import { beginsRow, type Row, readRow } from "./rows.ts";
import type { Drawing, ScreenLine } from "./screen.ts";
import { type Figure, isMemoryHeading, readFigures, readFiguresUnder, readProcessCount } from "./summary.ts";
import { shapeOf } from "./words.ts";

export interface Entry extends ScreenLine {
  /** A `detail` is a further line about the process above it. */
  kind: "header" | "row" | "detail" | "summary" | "prompt" | "other";
  row?: Row;
  figures: Figure[];
  processCount?: number;
  /** The output ended, or was interrupted, before the line did. */
  cut: boolean;
  /** For a line that was cut: whether it could have become a row. */
  beginsRow?: boolean;
}

const PROMPT = /^(?:\^C)?\$(?: |$)/;
const INTERRUPTED = /(?:\^C\$?|\$)$/;
const UPTIME = /^\W*(?:top\W+)?(?:system )?up(?:[ _]?time)?\b.*\d/i;

/** One list for each drawing. A header holds for the drawings after it too, since it may be printed only once. */
export function classify(drawings: Drawing[]): Entry[][] {
  const tabular = drawings.some(({ lines }) => lines.some(({ text }) => readHeader(text)));
  let header: Header | undefined;
  return drawings.map(({ lines, lineOpen, replaced }) => {
    const entries = lines.map((line, index): Entry => {
      const entry = plainEntry(line, lineOpen && !replaced && index === lines.length - 1);
      const found = readHeader(entry.text);
      header = found ?? header;
      if (found) return { ...entry, kind: "header" };
      const row = header && readRow(entry.text, header);
      const begins = entry.cut && header !== undefined && entry.kind !== "prompt" && beginsRow(entry.text, header);
      return row ? { ...entry, kind: "row", row, beginsRow: true } : { ...entry, beginsRow: begins };
    });
    if (!tabular) markRecords(entries);
    markDetails(entries);
    markSummary(entries);
    return entries;
  });
}

function plainEntry({ text, fresh }: ScreenLine, open: boolean): Entry {
  if (PROMPT.test(text)) return { kind: "prompt", text: text.replace(PROMPT, ""), fresh, figures: [], cut: false };
  const cut = open || INTERRUPTED.test(text);
  return { kind: "other", text: text.replace(INTERRUPTED, ""), fresh, figures: [], cut };
}

/** With no table, a process is a line with a pid, and a name on that line or on one near it. */
function markRecords(entries: Entry[]): void {
  const records = entries.map(({ text }) => readRecord(text));
  const nameFirst = records.findIndex(({ name }) => name) < records.findIndex(({ pid }) => pid !== undefined);
  records.forEach(({ pid, name, memory }, index) => {
    if (pid === undefined) return;
    const near = nameFirst
      ? records.slice(Math.max(0, index - 2), index).reverse()
      : records.slice(index + 1, index + 4);
    const beside = near.find((record) => record.name !== undefined || record.pid !== undefined);
    const row = { pid, name: name ?? (beside?.pid === undefined ? beside?.name : undefined), memory };
    if (row.name !== undefined || memory) Object.assign(entries[index], { kind: "row", row, beginsRow: true });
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
    if (entry.figures.length > 0) heading ??= "memory";
    else if (kind !== "header" && isMemoryHeading(text)) heading = text;
    else if (kind !== "other" || /\d|proc|task|cpu/i.test(text)) heading = undefined;
    above = kind === "other" ? text : "";
  }
}
