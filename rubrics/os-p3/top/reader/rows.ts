/** Reads a line of the process table by laying its cells against the header's columns. */
import { cuttingsOf } from "./cells.ts";
import type { Column, Header } from "./header.ts";
import { parseQuantities, type Quantity } from "./quantity.ts";
import { hasWord, MEMORY_WORD } from "./words.ts";

export interface Row {
  pid: number;
  name?: string;
  /** A percentage where the row has one, and otherwise whatever it says of the process's memory. */
  memory?: Quantity;
}

export interface FittedRow {
  row: Row;
  /** 0 when every column has a cell of its kind. */
  cost: number;
  /** Whether the cells fit the columns in two ways that differ in the memory, which is then left out. */
  doubtful: boolean;
}

export const STATE = /^(?:un|runn?|sleep|slp|zomb|used|ready|wait|block|embryo|idle|stop|dead|new|\?+$|[RSZUW]$)/i;
const NUMERIC = /^[-%<>~]?\.?\d|^%[.\dl]*[a-z]%?$|^(?:-+|n\/a|-?nan|-?inf)%?$/i;
const MOST_CELLS = 32;

/** What it costs to leave a column or a cell unpaired, and to pair a word with a column of numbers or the reverse. */
const SKIP = 2;
const MISMATCH = 3;
/** Only settles ties. A power of two keeps sums exact. */
const ODD = 1 / 64;

export function readRow(line: string, header: Header): FittedRow | undefined {
  if (!/\d/.test(line)) return undefined;
  const fits = cuttingsOf(line, header.commas)
    .filter(({ length }) => length >= 2 && length <= MOST_CELLS)
    .flatMap((cells) => header.readings.map((columns) => ({ columns, cells, ...align(columns, cells) })));
  if (fits.length === 0) return undefined;
  const { columns, cells, paired, ...best } = fits.reduce((one, next) => (next.cost < one.cost ? next : one));
  const cost = Math.floor(best.cost);
  const cellOf = (kind: Column["kind"]): string | undefined => paired[columns.findIndex((one) => one.kind === kind)];

  const [pid, name, state] = [cellOf("pid"), cellOf("name"), cellOf("state")];
  if (pid === undefined || name?.endsWith(":") || /^pid$/i.test(name ?? "")) return undefined;
  if (cost > allowedCost(cells, state)) return undefined;

  const memory = memoryOf(columns, paired);
  const fromRight = cost === 0 ? paired : align(columns.toReversed(), cells.toReversed()).paired.toReversed();
  const doubtful = memoryOf(columns, fromRight)?.text !== memory?.text;
  return { row: { pid: Number.parseInt(pid, 10), name, memory: doubtful ? undefined : memory }, cost, doubtful };
}

/** The more that marks a line as a row, the less well it has to fit. */
function allowedCost(cells: string[], state: string | undefined): number {
  if (state !== undefined && STATE.test(state) && cells.filter((cell) => NUMERIC.test(cell)).length > 1) {
    return 2 * SKIP;
  }
  if (cells.length < 5) return 0;
  return state === undefined ? SKIP : MISMATCH;
}

/** Whether a line that was cut off could have gone on to be a row. */
export function beginsRow(line: string, header: Header): boolean {
  const [cells] = cuttingsOf(line, header.commas);
  const fits = (columns: Column[]): boolean =>
    cells.every((cell, index) => index < columns.length && pairingCost(columns[index], cell) < MISMATCH);
  return header.readings.some(fits);
}

function pairingCost({ kind, unit }: Column, cell: string): number {
  const numeric = NUMERIC.test(cell);
  if (kind === "pid") return /^\d{1,9}$/.test(cell) ? 0 : Infinity;
  if (kind === "name") return numeric && !/[a-z]{2}/i.test(cell) ? MISMATCH : 0;
  // Some print the state as its number.
  if (kind === "state") return STATE.test(cell) ? 0 : /^\d$/.test(cell) ? 2 * ODD : numeric ? MISMATCH : 0.5;
  if (kind !== "unknown" && !numeric) return MISMATCH;
  return (unit === "%" || kind === "memory") === /[.%]/.test(cell) ? 0 : ODD;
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
  return rest[0];
}

/** Of several memory columns, the percentage wins, and then the one that is called memory. */
export function memoryOf(columns: Column[], cells: (string | undefined)[]): Quantity | undefined {
  const found = columns.flatMap((column, index) => {
    const quantities = column.kind === "memory" ? parseQuantities(cells[index] ?? "") : [];
    const named = hasWord(column.words, MEMORY_WORD);
    return quantities.map((quantity) => {
      // No amount of bytes has a fraction.
      const implied = named && quantity.decimals > 0 ? "%" : undefined;
      const unit = quantity.unit ?? (quantities.length === 1 ? column.unit : undefined) ?? implied;
      return { quantity: { ...quantity, unit }, rank: unit === "%" ? 0 : named ? 1 : 2 };
    });
  });
  return found.sort((a, b) => a.rank - b.rank)[0]?.quantity;
}
