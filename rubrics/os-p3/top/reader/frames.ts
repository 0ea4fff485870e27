/** Groups lines into frames, and finds the last one that was printed to its end. */
import { type Entry, isUnread, type Screen } from "./entries.ts";
import { type Quantity, splitAtQuantities } from "./quantity.ts";
import type { Row } from "./rows.ts";
import { type FigureName, settleFigures } from "./summary.ts";
import { shapeOf } from "./words.ts";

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
  /** The numbers that were not taken for a figure: of the summary, and of each process by its pid. */
  spare: { summary: Quantity[]; rows: Record<number, Quantity[]> };
  /** Its lines, as the terminal showed them. */
  text: string;
}

interface Draft {
  entries: Entry[];
  closed: boolean;
}

/** What is typed after a prompt, as against the output of a `top` that runs in the background. */
const COMMAND = /^[\w./]+(?: -?\w{1,3})?(?: ?&)?$/;

export function lastCompleteFrame(screens: Screen[]): Frame | undefined {
  const drafts = screens.flatMap(splitFrames);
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
function splitFrames({ entries, replaced }: Screen): Draft[] {
  const keys = entries.map(keyOf);
  const drafts: Draft[] = [];
  let current: Entry[] = [];
  let said = new Map<string, Entry>();
  let saidOnce: Entry[] = [];
  const close = (closed: boolean, kept: Entry[] = []): void => {
    drafts.push({ entries: current, closed });
    current = [...kept];
    said = new Map();
  };
  entries.forEach((entry, index) => {
    const key = keys[index];
    const earlier = key === undefined || entry.row?.pid === 0 ? undefined : said.get(key);
    const [opening] = said.values();
    if (earlier && !(entry.kind === "header" && listsOthers(entries, index + 1, said))) {
      // A figure above the part that repeats, such as the total, holds for every frame.
      const isOnce = (one: Entry): boolean => one.figures.length > 0 && !keys.includes(keyOf(one), index);
      if (drafts.length === 0) saidOnce = current.slice(0, current.indexOf(earlier)).filter(isOnce);
      close(true, saidOnce);
    } else if (entry.cut && opening && beginsLike(entry, opening)) close(true);
    else if (entry.kind === "prompt" && (index === entries.length - 1 || COMMAND.test(entry.text))) {
      saidOnce = [];
      close(!current.at(-1)?.cut);
    }
    current.push(entry);
    if (key !== undefined) said.set(key, entry);
  });
  close(replaced);
  return drafts;
}

/** Whether the table that starts here is a further part of the frame, such as the sleeping processes. */
function listsOthers(entries: Entry[], from: number, said: Map<string, Entry>): boolean {
  let rows = 0;
  for (let index = from; index < entries.length && entries[index].kind !== "header"; index++) {
    if (said.has(keyOf(entries[index]) ?? "")) return false;
    if (entries[index].row) rows++;
  }
  return rows > 0;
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
  if (frame.rows.length > 0 && model.rows.length === 0 && draft.closed) return true;
  if (Object.keys(model.figures).some((name) => !(name in frame.figures))) return false;
  if (frame.rows.length === 0 && model.rows.length > 0) return false;
  if (model.rows.every(({ memory }) => memory) && frame.rows.length > 0 && !frame.rows.at(-1)?.memory) return false;

  const [last, modelLast] = [lastContent(draft), lastContent(earlier)];
  const after = (one: Draft, entry: Entry): Entry[] => one.entries.slice(one.entries.indexOf(entry) + 1);
  const [next] = after(draft, last);
  // Ctrl-C ends a line, and `top`, wherever it comes.
  const brokenRow = last.row && next?.beginsRow && /\d/.test(next.text);
  if (brokenRow && frame.rows.length < model.rows.length) return false;
  if (draft.closed) return true;

  if (last.cut && !endsAlike(last, modelLast)) return false;
  if (trailingDetails(draft) < trailingDetails(earlier)) return false;
  if (last.kind === "summary") return modelLast.kind === "summary" || frame.rows.length >= model.rows.length;
  if (frame.processCount !== undefined && model.processCount !== undefined) {
    return frame.processCount - frame.rows.length <= model.processCount - model.rows.length;
  }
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
  const { figures, disputed } = settleFigures(entries.flatMap((entry) => entry.figures));
  const isDisputed = (entry: Entry): boolean => entry.figures.some((figure) => disputed.includes(figure));
  return {
    figures,
    rows: mergeRows(entries.flatMap(({ row }) => row ?? [])),
    processCount: entries.find(({ processCount }) => processCount !== undefined)?.processCount,
    closed,
    unread: entries.filter((entry) => isUnread(entry) || isDisputed(entry)).map(({ text }) => text),
    spare: spareNumbers(entries, Object.values(figures)),
    text: entries
      .map(({ text }) => text)
      .join("\n")
      .replace(/^\n+|\n+$/g, ""),
  };
}

/** A process may be in two tables, and the empty slots of the kernel's table may be listed too. */
function mergeRows(rows: Row[]): Row[] {
  const byPid = new Map<number, Row>();
  for (const { pid, name, memory } of rows.filter((row) => row.pid !== 0 || row.name !== undefined)) {
    const known = byPid.get(pid);
    byPid.set(pid, { pid, name: known?.name ?? name, memory: known?.memory ?? memory });
  }
  return [...byPid.values()];
}

function spareNumbers(entries: Entry[], taken: Quantity[]): Frame["spare"] {
  const spare: Frame["spare"] = { summary: [], rows: {} };
  let pid = 0;
  for (const { kind, row, text, figures } of entries) {
    const { quantities } = splitAtQuantities(text);
    pid = row?.pid ?? pid;
    if (kind === "row" || kind === "detail") spare.rows[pid] = [...(spare.rows[pid] ?? []), ...quantities];
    else {
      const values = figures.filter(({ quantity }) => taken.includes(quantity)).map(({ quantity }) => quantity.value);
      spare.summary.push(...quantities.filter(({ value }) => !values.includes(value)));
    }
  }
  return spare;
}
