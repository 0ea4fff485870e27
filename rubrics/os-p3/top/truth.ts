/** What was true of memory while `top` looked: from the free list and the page tables, in bytes. */
import { findFreeFrames, type Guest, PAGE_SIZE, PTE, RAM_BASE, SYSCALL } from "../../../harness/index.ts";
import { type Capture, captureTop } from "./capture.ts";
import type { Stage } from "./stage.ts";

/** Every value in it is right, since the handout leaves the definition open. */
export interface Range {
  low: number;
  high: number;
}

export interface Truth {
  /** All that the kernel uses, which can be less than the machine has. */
  ram: number;
  machineRam: number;
  /** The allocator's share of it: from its lowest frame, or from the end of the kernel's image. */
  pool: Range;
  /** The processes of `top` take frames too, so this changes as it starts. */
  free: Range;
  /** Whether the free list had a loop or a stray link, so that its length means nothing. */
  damaged: boolean;
  processes: TrueProcess[];
}

export interface TrueProcess {
  pid: number;
  name: string;
  /** Whether it came from a `fork` with no `exec` after it. */
  forked: boolean;
  size: number;
  /** From the pages that it can reach to all the frames that it holds, its page table among them. */
  holds: Range;
}

export interface Observation extends Capture {
  truth: Truth;
  /** How many system calls were made that xv6 does not have. */
  addedCalls: number;
}

/** Each is a walk of the whole free list. */
const MOST_SAMPLES = 4;
/** What `top`'s own process may take, where that cannot be seen. */
const TOP_FRAMES = 64;
/** The kernel's own pages lie at the top of every address space. */
const KERNEL_PAGES_FROM = 2 ** 37;

/** The processes of a load are; `init` and the shell round to nothing. */
export function isLarge({ size }: TrueProcess): boolean {
  return size >= 256 * PAGE_SIZE;
}

/** Runs `top` on the guest as it stands. `forked` are the pids of the load's forked children. */
export function observeTop(stage: Stage, line: string, forked: number[] = []): Observation {
  const { guest } = stage;
  const { memory } = guest;
  const before = findFreeFrames(guest);
  const processes = describeProcesses(guest, forked);
  const counts: number[] = [];
  let damaged = before.damage !== undefined;
  const sample = (): void => {
    const list = memory.freeList();
    if (list) counts.push(list.frames.length);
    damaged ||= list?.damage !== undefined;
  };

  let wrote = false;
  let addedCalls = 0;
  const unhook = guest.onCall(({ number, text }) => {
    const firstWrite = text !== undefined && !wrote;
    wrote ||= firstWrite;
    if (number > SYSCALL.close) addedCalls++;
    if (firstWrite || (number > SYSCALL.close && counts.length < MOST_SAMPLES)) sample();
  });
  const capture = captureTop(stage, line);
  unhook();
  // What was drawn from a process is of a time when that process lived.
  if (!capture.failure && !(capture.command.finished && capture.command.output !== "")) sample();

  const lowest = before.frames.reduce((low, frame) => Math.min(low, frame), memory.pool.end);
  const [low, high] =
    counts.length > 0
      ? [Math.min(...counts), Math.max(...counts)]
      : [before.frames.length - TOP_FRAMES, before.frames.length + before.slack];
  const truth: Truth = {
    ram: memory.pool.end - RAM_BASE,
    machineRam: memory.ramBytes,
    pool: { low: memory.pool.end - lowest, high: memory.pool.end - memory.pool.start },
    free: { low: low * PAGE_SIZE, high: high * PAGE_SIZE },
    damaged,
    processes,
  };
  return { ...capture, truth, addedCalls };
}

function describeProcesses(guest: Guest, forked: number[]): TrueProcess[] {
  return guest.processes.flatMap((process) => {
    const { pid, name, root } = process;
    if (pid === undefined || root === undefined) return [];
    const { pages, tables } = guest.memory.addressSpace(process);
    const own = pages.filter(({ address }) => address < KERNEL_PAGES_FROM);
    const size = (own.at(-1)?.address ?? 0) + PAGE_SIZE;
    const reachable = own.filter(({ flags }) => flags & PTE.U).length * PAGE_SIZE;
    const overhead = (tables.length + pages.length - own.length) * PAGE_SIZE;
    return [{ pid, name, forked: forked.includes(pid), size, holds: { low: reachable, high: size + overhead } }];
  });
}
