/**
 * The part of a machine that is dear to make and holds nothing of a guest once it is cleared: the memory, with its
 * pages already touched, and the translations, which are found by their contents. It passes from machine to machine.
 */
import { Arena } from "./layout.ts";
import { Mmu } from "./mmu/mmu.ts";
import { Ram } from "./mmu/ram.ts";

export interface Hardware {
  mmu: Mmu;
}

let spare: Hardware | undefined;

export function acquireHardware(ramBytes: number): Hardware {
  const reused = spare?.mmu.ram.size === ramBytes ? spare : undefined;
  spare = undefined;
  if (!reused) return { mmu: new Mmu(new Ram(new Arena(ramBytes))) };
  const { mmu } = reused;
  mmu.setJournal(false);
  mmu.ram.restore(mmu.ram.zeros);
  return reused;
}

export function releaseHardware(hardware: Hardware): void {
  spare = hardware;
}
