/** The numbers that a step can read from the machine, whatever the kernel says of itself. */
import type { Command, Guest, Page, Process } from "../../guest/types.ts";

const PAGE_BYTES = 4096;
const USER_BIT = 1 << 4;

/** Undefined when this kernel does not show it. */
type Observation = (guest: Guest, command: Command | undefined) => number | undefined;

export const OBSERVATIONS: Readonly<Record<string, Observation>> = {
  "ram-bytes": (guest) => guest.memory.ramBytes,
  "pool-bytes": (guest) => poolBytes(guest),
  "free-pages": (guest) => guest.memory.freeList()?.frames.length,
  "free-bytes": fromFreeBytes((free) => free),
  "used-pages": fromFreeBytes((free, pool) => (pool - free) / PAGE_BYTES),
  "used-bytes": fromFreeBytes((free, pool) => pool - free),
  "used-percent": fromFreeBytes((free, pool) => (100 * (pool - free)) / pool),
  processes: (guest) => guest.processes.filter((process) => !process.end).length,
  "command-pages": (guest, command) => userPages(guest, command?.processes).length,
  "command-frames": (guest, command) => new Set(userPages(guest, command?.processes).map(({ frame }) => frame)).size,
  seconds: (guest) => guest.seconds,
};

function poolBytes({ memory }: Guest): number {
  return memory.pool.end - memory.pool.start;
}

function fromFreeBytes(figure: (free: number, pool: number) => number): Observation {
  return (guest) => {
    const list = guest.memory.freeList();
    return list && figure(list.frames.length * PAGE_BYTES, poolBytes(guest));
  };
}

function userPages(guest: Guest, processes: readonly Process[] = []): Page[] {
  return processes
    .flatMap((process) => guest.memory.addressSpace(process).pages)
    .filter(({ flags }) => flags & USER_BIT);
}
