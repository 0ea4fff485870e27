/**
 * Finds out how the allocator keeps its books, by what changes in the kernel's memory while a process takes frames.
 * No name is looked up.
 */
import { type Guest, PAGE_SIZE, type Puppet, RAM_BASE } from "../../../harness/index.ts";

export interface Books {
  /** Words that went up or down by just the frames that were taken, as a count of frames, of KB or of bytes. */
  counters: number[];
  /** An entry of a table that changed for each frame, such as the reference counts or a bitmap. */
  tableEntry?: number;
}

/** More than one page table maps, so that the frames taken differ from the growth of the process's own size. */
const PAGES = 520;
const COUNTER_UNITS = [1, PAGE_SIZE / 1024, PAGE_SIZE];
/** A bitmap has this many changed words in a row. */
const SHORTEST_TABLE = 12;
/** The widest entry of a table, in words: a count with a lock of its own, or a page's whole record. */
const WIDEST_ENTRY = 32;
/** Tables can lie past the kernel's image, below the first frame that is handed out. */
const BEYOND_IMAGE = 2 ** 21;

export function findBooks(guest: Guest, puppet: Puppet): Books {
  const { machine, kernel, memory } = guest;
  const start = Math.max(RAM_BASE, kernel.data.start - (kernel.data.start % 4));
  const lowestFrame = memory.freeList()?.frames.reduce((low, frame) => Math.min(low, frame), memory.pool.end);
  const end = Math.min(lowestFrame ?? memory.pool.start, memory.pool.start + BEYOND_IMAGE, memory.pool.end);
  const words = (): Int32Array =>
    new Int32Array(machine.ram.buffer, machine.ram.byteOffset + start - RAM_BASE, Math.max(end - start, 0) >> 2);
  const frames = (): number => {
    const { pages, tables } = memory.addressSpace(puppet.process);
    return pages.length + tables.length;
  };

  // The first stores copy the pages that the process still shares, if any.
  puppet.allocate(1);
  const before = { words: words().slice(), frames: frames() };
  puppet.allocate(PAGES);
  const taken = frames() - before.frames;

  const counters: number[] = [];
  const changed: number[] = [];
  const after = words();
  for (let index = 0; index < after.length; index++) {
    const change = Math.abs((after[index] - before.words[index]) | 0);
    if (change === 0) continue;
    if (COUNTER_UNITS.some((unit) => change === unit * taken)) counters.push(start + 4 * index);
    else changed.push(index);
  }
  const entry = middleOfTable(changed);
  return { counters, tableEntry: entry === undefined ? undefined : start + 4 * entry };
}

/** The middle of the longest run of evenly spaced words. */
function middleOfTable(indexes: number[]): number | undefined {
  let best = { from: 0, length: 0 };
  for (let from = 0, to = 1; to < indexes.length; to++) {
    const gap = indexes[to] - indexes[to - 1];
    if (gap > WIDEST_ENTRY) from = to;
    else if (gap !== indexes[from + 1] - indexes[from]) from = to - 1;
    if (to - from > best.length) best = { from, length: to - from };
  }
  return best.length >= SHORTEST_TABLE ? indexes[best.from + (best.length >> 1)] : undefined;
}
