/** Groups lines into frames, and finds the last one that was printed to its end. */
import { classify, type Entry } from "./entries.ts";
import { readHeader } from "./header.ts";
import type { Quantity } from "./quantity.ts";
import type { Row } from "./rows.ts";
import type { Drawing } from "./screen.ts";
import type { FigureName } from "./summary.ts";
import { mayShowMemory, shapeOf } from "./words.ts";

/** One report of `top`. A figure that it does not show is absent: nothing is derived. */
export interface Frame {
  figures: Partial<Record<FigureName, Quantity>>;
  rows: Row[];
  /** How many processes the summary says there are. */
  processCount?: number;
  /** Whether `top` went on to another frame, or ended. */
  closed: boolean;
  /** Lines that may hold a memory figure, and that nothing was read from. */
  unread: string[];
  /** Its lines, as the terminal showed them. */
  text: string;
}

interface Draft {
  entries: Entry[];
  closed: boolean;
}

export function lastCompleteFrame(drawings: Drawing[]): Frame | undefined {
  const drafts = classify(drawings).flatMap((entries, index) => splitFrames(entries, drawings[index].replaced));
  let last: Draft | undefined;
  for (const draft of drafts.filter(hasContent)) if (!last || isComplete(draft, last)) last = draft;
  return last && toFrame(last);
}

/** What a frame says once only. */
function keyOf({ kind, row, text, figures }: Entry): string | undefined {
  if (row) return `pid ${row.pid} ${row.name}`;
  if (kind === "header") return shapeOf(text);
  return kind === "summary"
    ? `${shapeOf(text).replace(/\bs\b|s\b/g, "")} ${figures.map(({ name }) => name)}`
    : undefined;
}

/** A `top` that never clears the screen begins a frame by saying something again. */
function splitFrames(entries: Entry[], replaced: boolean): Draft[] {
  const drafts: Draft[] = [];
  let current: Entry[] = [];
  let said = new Set<string>();
  const close = (closed: boolean): void => {
    drafts.push({ entries: current, closed });
    current = [];
    said = new Set();
  };
  entries.forEach((entry, index) => {
    const key = keyOf(entry);
    const opening = current.find((one) => keyOf(one) !== undefined);
    const repeats = key !== undefined && said.has(key) && entry.row?.pid !== 0;
    if (repeats || (entry.cut && opening && beginsLike(entry, opening))) close(true);
    else if (entry.kind === "prompt" && index === entries.length - 1) close(!current.at(-1)?.cut);
    current.push(entry);
    if (key !== undefined) said.add(key);
  });
  close(replaced);
  return drafts;
}

function beginsLike(cut: Entry, opening: Entry): boolean {
  const start = shapeOf(cut.text);
  return start !== "" && !cut.row && shapeOf(opening.text).startsWith(start);
}

function hasContent({ entries }: Draft): boolean {
  return entries.some(({ row, figures, fresh }) => fresh && (row !== undefined || figures.length > 0));
}

/** Judged against the complete frame before it, since the layout is prescribed nowhere. */
function isComplete(draft: Draft, earlier: Draft): boolean {
  const [frame, model] = [toFrame(draft), toFrame(earlier)];
  if (Object.keys(model.figures).some((name) => !(name in frame.figures))) return false;
  if (frame.rows.length === 0 && model.rows.length > 0) return false;
  if (draft.closed) return true;

  const [last, modelLast] = [lastContent(draft), lastContent(earlier)];
  if (last.cut && !endsAlike(last, modelLast)) return false;
  if (trailingDetails(draft) < trailingDetails(earlier)) return false;
  if (last.kind === "summary") return modelLast.kind === "summary" || frame.rows.length >= model.rows.length;
  if (frame.processCount !== undefined && model.processCount !== undefined) {
    return frame.processCount - frame.rows.length <= model.processCount - model.rows.length;
  }
  const after = (one: Draft, entry: Entry): Entry[] => one.entries.slice(one.entries.indexOf(entry) + 1);
  if (after(draft, last).some(({ cut, beginsRow, text }) => cut && beginsRow && text !== "")) return false;
  const footer = after(earlier, modelLast).find(({ text }) => text !== "")?.text;
  return frame.rows.length >= model.rows.length || after(draft, last).some(({ text }) => text === footer);
}

function lastContent({ entries }: Draft): Entry {
  return entries.findLast(({ kind }) => kind === "row" || kind === "detail" || kind === "summary") ?? entries[0];
}

/** A line with no line feed is whole if it ends as the last frame's did, in decimals or a sign after the number. */
function endsAlike(line: Entry, model: Entry): boolean {
  const ending = ({ text }: Entry): string | undefined =>
    /\d(\.\d+\D*|\D+)$/.exec(text)?.[1].replace(/\d/g, "0").replace(/\s+/g, " ");
  const cells = ({ text }: Entry): number => text.trim().split(/\s+/).length;
  return ending(line) !== undefined && ending(line) === ending(model) && cells(line) === cells(model);
}

function trailingDetails({ entries }: Draft): number {
  return entries.slice(entries.findLastIndex(({ row }) => row) + 1).filter(({ kind }) => kind === "detail").length;
}

function toFrame({ entries, closed }: Draft): Frame {
  const figures: Frame["figures"] = {};
  for (const { name, quantity } of entries.flatMap((entry) => entry.figures)) {
    const known = figures[name];
    if (!known || (!isExact(known) && isExact(quantity))) figures[name] = quantity;
  }
  return {
    figures,
    rows: entries.flatMap(({ row }) => row ?? []),
    processCount: entries.find(({ processCount }) => processCount !== undefined)?.processCount,
    closed,
    unread: entries.filter(isUnread).map(({ text }) => text),
    text: entries
      .map(({ text }) => text)
      .join("\n")
      .replace(/^\n+|\n+$/g, ""),
  };
}

function isUnread({ kind, text }: Entry): boolean {
  if (kind !== "header") return kind === "other" && mayShowMemory(text);
  return readHeader(text)?.readings[0].some(({ kind, unit }) => kind === "unknown" && unit !== undefined) ?? false;
}

/** Where a figure is given twice, as in "128 MB (134217728 bytes)", this is the one to take. */
function isExact({ unit }: Quantity): boolean {
  return unit === undefined || unit === "bytes" || unit === "%";
}
