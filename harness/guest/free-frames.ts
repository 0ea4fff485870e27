/** Which frames are free: read from the free list, or found by taking them all where the allocator keeps no list. */
import { PAGE_SIZE } from "./abi.ts";
import type { FreeList, Guest } from "./types.ts";

export interface FreeFrames extends FreeList {
  /** How many free frames may be missing from `frames`: 0 when the list itself was read. */
  slack: number;
}

/** A last page cannot be taken when it needs more page tables than there are frames left. */
const UNREACHABLE_FRAMES = 4;

/** Without a list this runs the guest, whose shell must then be at its prompt. */
export function findFreeFrames(guest: Guest): FreeFrames {
  const list = guest.memory.freeList();
  if (list) return { ...list, slack: 0 };
  const taker = guest.startPuppet({ background: true });
  for (let pages = 4096; pages >= 1; pages /= 16) while (taker.sbrk(pages * PAGE_SIZE) >= 0);
  const { pages, tables } = guest.memory.addressSpace(taker.process);
  taker.exit();
  const { start, end } = guest.memory.pool;
  const frames = [...pages.map((page) => page.frame), ...tables].filter((frame) => frame >= start && frame < end);
  return { frames: [...new Set(frames)], slack: UNREACHABLE_FRAMES };
}

export function countFreeFrames(guest: Guest): number {
  return findFreeFrames(guest).frames.length;
}
