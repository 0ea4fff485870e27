/** Whether a printed figure agrees with the truth. The tolerance is one unit of the last digit, and a few frames. */
import { PAGE_SIZE } from "../../../harness/index.ts";
import { type Quantity, UNIT_BYTES } from "./reader/index.ts";
import type { Run } from "./survey.ts";
import type { Range, Truth } from "./truth.ts";

/** A system call may take a buffer while it counts, and a kernel stack is one or two frames. */
const SLACK = 8 * PAGE_SIZE;
/** A figure that is vaguer than this share of RAM, such as "0 GB", says nothing. */
const VAGUEST = 0.02;

/** What a 1 can stand for. */
export interface Scale {
  name: string;
  bytes: number;
}

/** Bytes first. */
export const SCALES: Scale[] = [
  ...Object.entries(UNIT_BYTES).map(([name, bytes]) => ({ name, bytes })),
  { name: "KB", bytes: 1e3 },
  { name: "MB", bytes: 1e6 },
  { name: "MB", bytes: 1024e3 },
];

/** Used memory is all RAM, or only the pool, less what is free. */
export function trueUsed({ ram, pool, free }: Truth): Range {
  return { low: pool.low - free.high, high: ram - free.low };
}

/** A kernel that counts the frames in use, and takes them from all RAM, has its own image among the free memory. */
export function trueFree({ ram, pool, free }: Truth): Range[] {
  return [free, { low: free.low + ram - pool.high, high: free.high + ram - pool.low }];
}

export function trueTotals({ ram, machineRam, pool }: Truth): Range[] {
  return [ram, machineRam].map((size) => ({ low: size, high: size })).concat(pool);
}

/** The unit in which every one of the figures is right, if there is one. The unit that they name is tried first. */
export function scaleThatFits(
  runs: Run[],
  figureOf: (run: Run) => Quantity | undefined,
  rightOf: (truth: Truth) => Range[],
): Scale | undefined {
  const named = figureOf(runs[0])?.unit ?? "bytes";
  const fitsAll = (scaleOf: (figure: Quantity) => Scale): boolean =>
    runs.every((run) => {
      const figure = figureOf(run);
      return figure !== undefined && amountFits(figure, scaleOf(figure), rightOf(run.truth), run.truth);
    });
  // Some choose a unit to suit each number.
  if (fitsAll(namedScale)) return SCALES.find(({ name }) => name === named);
  return SCALES.find((scale) => fitsAll(() => scale));
}

export function namedScale({ unit }: Quantity): Scale {
  return SCALES.find(({ name }) => name === unit) ?? SCALES[0];
}

export function amountFits(figure: Quantity, { bytes }: Scale, right: Range[], { ram }: Truth): boolean {
  const step = bytes * 10 ** -figure.decimals;
  if (step > ram * VAGUEST) return false;
  const amounts = readingsOf(figure).map((value) => value * bytes);
  return right.some(({ low, high }) => amounts.some((amount) => within(amount, low - SLACK, high + SLACK, step)));
}

/** Whether the figure is `part` as a percentage of RAM or of the pool. */
export function shareFits(figure: Quantity, part: Range, { ram, machineRam, pool }: Truth): boolean {
  return [
    { low: pool.low, high: ram },
    { low: machineRam, high: machineRam },
  ].some((whole) => isShareOf(figure, part, whole));
}

export function isShareOf(figure: Quantity, part: Range, whole: Range): boolean {
  const [low, high] = [(100 * (part.low - SLACK)) / whole.high, (100 * (part.high + SLACK)) / whole.low];
  return readingsOf(figure).some((value) => within(value, low, high, 10 ** -figure.decimals));
}

/** Rounding down, up or to the nearest all stay within one step. */
function within(value: number, low: number, high: number, step: number): boolean {
  return value > low - step && value < high + step;
}

/** xv6's printf cannot pad, so "%d.%d" prints 30.05 as "30.5". That is a slip of printing and not of measuring. */
function readingsOf({ value, decimals }: Quantity): number[] {
  const whole = Math.trunc(value);
  const unpadded = decimals > 0 && decimals < 4 && value - whole >= 0.0999;
  return unpadded ? [value, whole + (value - whole) / 10, whole + (value - whole) / 100] : [value];
}
