/** Holds the free list against every page table, after each step of a scenario. */
import {
  describeProcess,
  type FreeList,
  findFreeFrames,
  type Guest,
  hex,
  MAXVA,
  PAGE_SIZE,
  type Process,
  type Puppet,
  RAM_BASE,
} from "../../harness/index.ts";
import { counted, Finding } from "./finding.ts";

interface Mapping {
  who: string;
  /** Undefined for a frame of the page table itself. */
  address?: number;
}

export class Ledger {
  private readonly names = new Map<Process, string>();
  /** The frames that the followed processes mapped at the last audit. */
  private held = new Map<number, Mapping>();

  constructor(private readonly guest: Guest) {}

  follow(puppet: Puppet): Puppet {
    this.names.set(puppet.process, puppet.name);
    return puppet;
  }

  /** `step` completes "After ...". Throws a `Finding` when a frame is in the wrong place. */
  audit(step: string): void {
    const list = findFreeFrames(this.guest);
    refuseDamage(list, step);
    const inUse = new Map<number, Mapping>();
    const held = new Map<number, Mapping>();
    for (const process of this.guest.processes) {
      const who = this.names.get(process) ?? describeProcess(process);
      const { pages, tables } = this.guest.memory.addressSpace(process);
      for (const frame of tables) inUse.set(frame, { who });
      for (const { frame, address } of pages) {
        inUse.set(frame, { who, address });
        if (this.names.has(process) && address < MAXVA / 2n) held.set(frame, { who, address });
      }
    }

    const lost = new Map([...this.held].filter(([frame]) => !inUse.has(frame)));
    // The list is long, and a look-up by so large a number is slow.
    const matters = new Uint8Array(this.guest.memory.ramBytes / PAGE_SIZE);
    for (const frame of [...inUse.keys(), ...lost.keys()]) matters[(frame - RAM_BASE) / PAGE_SIZE] = 1;
    for (const frame of list.frames) {
      if (!matters[(frame - RAM_BASE) / PAGE_SIZE]) continue;
      const mapping = inUse.get(frame);
      if (mapping)
        throw new Finding(`After ${step}, frame ${hex(frame)} is on the free list, though ${stillUses(mapping)}.`, {
          hint: "Every mapping needs a reference of its own, and kfree may release a frame only when the count reaches zero.",
        });
      lost.delete(frame);
    }
    if (lost.size > list.slack) {
      const [[frame, { who, address = 0 }]] = lost;
      throw new Finding(
        `After ${step}, ${counted(lost.size, "frame")} that no process maps any more did not return to the free list.\n` +
          `One is ${hex(frame)}, last mapped by ${who} at ${hex(address)}.`,
        { hint: "Each mapping that goes must give up its reference: on a copy, on shrinking, on exec and on exit." },
      );
    }
    this.held = held;
  }
}

export function refuseDamage({ damage }: FreeList, step: string): void {
  if (!damage) return;
  if (damage.kind === "repeat")
    throw new Finding(`After ${step}, frame ${hex(damage.address)} is on the free list twice.`, {
      hint: "Only the call of kfree that brings the count to zero may put the frame on the list.",
    });
  const from = damage.after === undefined ? "its head" : `frame ${hex(damage.after)}`;
  throw new Finding(
    `After ${step}, the free list is broken: ${from} points to ${hex(damage.address)}, which is no frame.`,
    {
      hint: "A frame was written to after it had been freed, so some process or some copy was still using it.",
    },
  );
}

function stillUses({ who, address }: Mapping): string {
  return address === undefined ? `it is part of the page table of ${who}` : `${who} still maps it at ${hex(address)}`;
}
