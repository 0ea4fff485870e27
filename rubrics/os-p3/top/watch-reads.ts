/** Watches where a run of `top` gets its figures, and which locks are held as those places are read and written. */
import { type Guest, GuestFailure, type HartView, type LockWatch, PAGE_SIZE, SYSCALL } from "../../../harness/index.ts";
import { findBooks } from "./allocator.ts";
import { captureTop } from "./capture.ts";
import type { Stage } from "./stage.ts";
import type { Survey } from "./survey.ts";

export interface Access {
  address: number;
  locks: number[];
  atomic: boolean;
  pc: number;
}

/** One of the places where the allocator keeps its books. */
export interface Place {
  /** By the allocator, at any time. */
  writes: Access[];
  /** By `top`, apart from those that the allocator makes for itself. */
  reads: Access[];
}

export interface Reads {
  heads: Place;
  /** Frames far down the free list, which only a walk reaches. */
  links: Place;
  counters: Place[];
  table: Place;
  /** The locks that are held whenever a free list changes. */
  allocatorLocks: number[];
  /** Whether a walk let go of its lock between the head and those frames. */
  walkInterrupted: boolean;
  lockName(lock: number): string;
}

/** Calls in which the allocator works for any program. Whatever else `top` calls may be how it asks. */
const EVERYDAY_CALLS: number[] = [SYSCALL.fork, SYSCALL.exit, SYSCALL.wait, SYSCALL.exec, SYSCALL.sbrk, SYSCALL.sleep];
/** Covers the link, wherever in the frame's first words it is. */
const LINK_BYTES = 32;

export function commonLocks(accesses: Access[]): number[] {
  return accesses[0]?.locks.filter((lock) => accesses.every(({ locks }) => locks.includes(lock))) ?? [];
}

export function watchReads(stage: Stage, { line, addedCalls }: Survey): Reads {
  const { guest } = stage;
  const { memory, machine } = guest;
  const puppet = stage.spawn();
  const books = findBooks(guest, puppet);
  const locks = guest.watchLocks();
  const watcher = new Watcher(guest, locks);
  const heads = watcher.watch(memory.freeListHeads, 8);
  const counters = books.counters.map((address) => watcher.watch([address], 4));
  const table = watcher.watch(books.tableEntry === undefined ? [] : [books.tableEntry], 4);

  puppet.allocate(2);
  puppet.sbrk(-2 * PAGE_SIZE);
  puppet.rest();
  const allocatorLocks = locksOfLists(memory.freeListHeads, heads.writes);

  const free = memory.freeList()?.frames ?? [];
  const deep = free.length === 0 ? [] : [free[free.length >> 1], free[(3 * free.length) >> 2]];
  const links = watcher.watch(deep, LINK_BYTES);

  // A walk is whole if some lock that it held at a head has not been released by the time it is deep in the list.
  const heldSinceHead = new Map<number, Set<number>>();
  let walkInterrupted = false;
  const hook = (addresses: readonly number[], size: number, seen: Parameters<typeof machine.onAccess>[2]): void => {
    for (const address of addresses) guest.untilReset(machine.onAccess(address, size, seen));
  };
  hook(memory.freeListHeads, 8, (hart) => heldSinceHead.set(hart.id, new Set(locks.held(hart))));
  for (const lock of allocatorLocks) {
    hook(
      [lock],
      4,
      (hart, { kind, after }) => kind !== "load" && after === 0n && heldSinceHead.get(hart.id)?.delete(lock),
    );
  }
  hook(deep, LINK_BYTES, (hart) => {
    walkInterrupted ||= !allocatorLocks.some((lock) => heldSinceHead.get(hart.id)?.has(lock));
  });

  watcher.topRuns = true;
  // Watching slows the guest, and most of a frame's time goes on printing it.
  let returned = 0;
  guest.onReturn(({ number }) => {
    if (number > SYSCALL.close) returned++;
  });
  const hasRead = (): boolean =>
    addedCalls > 0 && returned >= addedCalls && [links, table, ...counters].some(({ reads }) => reads.length > 0);
  const { frame, failure } = captureTop(stage, line, hasRead);
  if (failure) throw failure;
  if (!frame && !hasRead()) throw new GuestFailure("process", `\`${line}\` showed no figures this time.`);
  return { heads, links, counters, table, allocatorLocks, walkInterrupted, lockName: (lock) => locks.name(lock) };
}

/** Where each CPU has a list, those that were not used have their locks at the same distance from their heads. */
function locksOfLists(heads: readonly number[], writes: Access[]): number[] {
  const distances = heads.flatMap((head) =>
    commonLocks(writes.filter(({ address }) => address === head)).map((lock) => lock - head),
  );
  return [...new Set(heads.flatMap((head) => distances.map((distance) => head + distance)))];
}

class Watcher {
  topRuns = false;
  /** The instructions that read the books before `top` ran: those of kalloc and kfree. */
  private readonly allocatorReads = new Set<bigint>();

  constructor(
    private readonly guest: Guest,
    private readonly locks: LockWatch,
  ) {}

  /** Keeps one access for each instruction and set of locks. */
  watch(addresses: readonly number[], size: number): Place {
    const { guest } = this;
    const place: Place = { reads: [], writes: [] };
    const seen = new Set<string>();
    const record = (list: Access[], hart: HartView, address: number, atomic: boolean): void => {
      const locks = this.locks.held(hart);
      const key = `${hart.pc} ${address} ${locks}`;
      if (seen.has(key)) return;
      seen.add(key);
      list.push({ address, locks, atomic, pc: Number(hart.pc) });
    };
    for (const address of addresses) {
      const unhook = guest.machine.onAccess(address, size, (hart, { kind, before, after }) => {
        // An atomic read can be an AMO that changes nothing.
        const writes = kind === "store" || (kind === "atomic" && before !== after);
        if (writes) record(place.writes, hart, address, kind === "atomic");
        else if (!this.topRuns) this.allocatorReads.add(hart.pc);
        else if (this.isAsking() && !this.allocatorReads.has(hart.pc)) record(place.reads, hart, address, false);
      });
      guest.untilReset(unhook);
    }
    return place;
  }

  private isAsking(): boolean {
    return this.guest.processes.some(({ call }) => call && !EVERYDAY_CALLS.includes(call.number));
  }
}
