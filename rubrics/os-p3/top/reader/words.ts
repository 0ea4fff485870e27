/** The vocabulary of labels and column names, however they are spelled. */
import { type Unit, unitNamed } from "./quantity.ts";

const RUN_TOGETHER = /(total|used|free|usage|avail(?:able)?|percent(?:age)?|mem(?:ory)?)/g;

export const MEMORY_WORD = /^(mem|memory|memo|ram|pmem)$/;

/** "MemTotal", "#total_memory" and "TOTALMEM" each give two words. `%` and `/` are words too. */
export function wordsOf(label: string): string[] {
  const spaced = label
    .replace(/([KMG])iB/g, "$1B")
    .replace(/([a-z]{2})([A-Z])/g, "$1 $2")
    .toLowerCase()
    .replace(/mem+[eo]?[rt]?[iy]\b/g, "memory")
    .replace(/total+(?![a-z])/g, "total")
    .replace(RUN_TOGETHER, " $1 ")
    .replace(/\bun +used/g, "unused");
  return spaced.match(/[a-z]+|[%/]/g) ?? [];
}

export function hasWord(words: readonly string[], pattern: RegExp): boolean {
  return words.some((word) => pattern.test(word));
}

/** The unit that a label names, as in "total memory (KB)" or "mem_percent". */
export function unitAmong(words: readonly string[]): Unit | undefined {
  return words.map(unitNamed).findLast((unit) => unit !== undefined);
}

/** What stays the same in a line from one frame to the next: its words, without numbers and bars. */
export function shapeOf(line: string): string {
  return line
    .replace(/0x[\da-f]+/gi, "")
    .replace(/[^a-z%]+/gi, " ")
    .trim();
}

/** Whether a line has a number that is large, or has a size's unit, or stands with a word for memory. */
export function mayShowMemory(line: string): boolean {
  if (!/\d/.test(line) || /cpu|tick|time|0x/i.test(line.replace(/mem.*/i, ""))) return false;
  return /mem|\bram\b|\d{5}|\d ?(?:[kmg]i?b|bytes|pages|%)/i.test(line);
}
