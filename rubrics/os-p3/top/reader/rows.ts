/** Reads a line of the process table by laying its cells against the header's columns. */
import { type Column, type Header, RULE } from "./header.ts";
import { parseQuantity, type Quantity } from "./quantity.ts";
import { hasWord, MEMORY_WORD } from "./words.ts";

export interface Row {
  pid: number;
  name?: string;
  /** A percentage where the row has one, and otherwise whatever it says of the process's memory. */
  memory?: Quantity;
}

const STATE = /^(?:un|runn?|sleep|slp|zomb|used|ready|wait|block|embryo|idle|stop|dead|new|\?+$|[RSZUW]$)/i;
const NUMERIC = /^[-%<>~]?\.?\d|^%[.\dl]*[a-z]$|^(?:-+|n\/a|-?nan|-?inf)%?$/i;
const SUFFIX = /^(?:%+|[KMG]i?B|[kmg]b|kB|[BKM]|bytes?|pages?|m?s|secs?|seconds?|second\(s\)|ticks?)$/;
const MOST_CELLS = 32;

/** What it costs to leave a column or a cell unpaired, and to pair a word with a column of numbers or the reverse. */
const SKIP = 2;
const MISMATCH = 3;

export function readRow(line: string, header: Header): Row | undefined {
  const cells = cellsOf(line, header);
  if (cells.length < 2 || cells.length > MOST_CELLS) return undefined;
  const { columns, cost, paired } = header.readings
    .map((reading) => ({ columns: reading, ...align(reading, cells) }))
    .reduce((best, next) => (next.cost < best.cost ? next : best));
  const cellOf = (kind: Column["kind"]): string | undefined => paired[columns.findIndex((one) => one.kind === kind)];

  const [pid, name, state] = [cellOf("pid"), cellOf("name"), cellOf("state")];
  if (pid === undefined || name?.endsWith(":") || (name !== undefined && /^pid$/i.test(name))) return undefined;
  const anchored = state !== undefined && STATE.test(state) && cells.filter((cell) => NUMERIC.test(cell)).length > 1;
  const allowed = anchored
    ? 2 * SKIP
    : cells.length >= 5 && state === undefined
      ? SKIP
      : cells.length >= 5
        ? MISMATCH
        : 0;
  if (cost > allowed) return undefined;
  return { pid: Number.parseInt(pid, 10), name, memory: memoryOf(columns, paired) };
}

/** Whether a line that was cut off could have gone on to be a row. */
export function beginsRow(line: string, header: Header): boolean {
  const cells = cellsOf(line, header);
  const fits = (columns: Column[]): boolean =>
    cells.every((cell, index) => index < columns.length && pairingCost(columns[index], cell) < MISMATCH);
  return header.readings.some(fits);
}

function cellsOf(line: string, { commas }: Header): string[] {
  const cells: string[] = [];
  for (const token of line.replace(RULE, " ").split(commas ? /[\s,]+/ : /,?\s+/)) {
    const cell = token.replace(/^[[("']+|[\])"',]+$/g, "").replace(/^(\d+):$/, "$1");
    if (cell === "" || /^[#=*:.]+$/.test(cell)) continue;
    if (SUFFIX.test(token) && /\d$/.test(cells.at(-1) ?? "")) cells[cells.length - 1] += ` ${token}`;
    else cells.push(cell);
  }
  return cells;
}

function pairingCost({ kind }: Column, cell: string): number {
  const numeric = NUMERIC.test(cell);
  if (kind === "pid") return /^\d{1,9}$/.test(cell) ? 0 : Infinity;
  if (kind === "name") return numeric && !/[a-z]{2}/i.test(cell) ? MISMATCH : 0;
  // Some print the state as its number.
  if (kind === "state") return STATE.test(cell) || /^\d$/.test(cell) ? 0 : numeric ? MISMATCH : 0.5;
  return kind === "unknown" || numeric ? 0 : MISMATCH;
}

interface Alignment {
  cost: number;
  /** The cell of each column. */
  paired: (string | undefined)[];
}

/** The cheapest pairing that keeps the order, as in an edit distance. Among equals, cells go to the left. */
function align(columns: Column[], cells: string[]): Alignment {
  let rest: Alignment[] = Array.from({ length: cells.length + 1 }, (_, at) => ({
    cost: SKIP * (cells.length - at),
    paired: [],
  }));
  for (const column of columns.toReversed()) {
    const here: Alignment[] = [];
    for (let at = cells.length; at >= 0; at--) {
      const blank = rest[at].cost + SKIP;
      const pair = at < cells.length ? rest[at + 1].cost + pairingCost(column, cells[at]) : Infinity;
      const extra = at < cells.length ? here[at + 1].cost + SKIP : Infinity;
      if (pair <= blank && pair <= extra) here[at] = { cost: pair, paired: [cells[at], ...rest[at + 1].paired] };
      else if (blank <= extra) here[at] = { cost: blank, paired: [undefined, ...rest[at].paired] };
      else here[at] = { cost: extra, paired: here[at + 1].paired };
    }
    rest = here;
  }
  return { cost: Math.floor(rest[0].cost), paired: rest[0].paired };
}

/** Of several memory columns, the percentage wins, and then the one that is called memory. */
export function memoryOf(columns: Column[], cells: (string | undefined)[]): Quantity | undefined {
  const found = columns.flatMap((column, index) => {
    const quantity = column.kind === "memory" ? parseQuantity(cells[index] ?? "") : undefined;
    if (!quantity) return [];
    const named = hasWord(column.words, MEMORY_WORD);
    // No amount of bytes has a fraction.
    const unit = quantity.unit ?? column.unit ?? (named && quantity.decimals > 0 ? "%" : undefined);
    return [{ quantity: { ...quantity, unit }, rank: unit === "%" ? 0 : named ? 1 : 2 }];
  });
  return found.sort((a, b) => a.rank - b.rank)[0]?.quantity;
}
