/**
 * The part of a machine that is dear to make and holds nothing of a guest once it is cleared: the memory, with its
 * pages already touched, and the translations, which are found by their contents. It passes from machine to machine.
 */
import { Regions } from "./jit/regions.ts";
import { Arena } from "./layout.ts";
import { Mmu } from "./mmu/mmu.ts";
import { Ram } from "./mmu/ram.ts";

export interface Hardware {
  mmu: Mmu;
  regions: Regions;
}

let spare: Hardware | undefined;

export function acquireHardware(ramBytes: number): Hardware {
  const reused = spare?.mmu.ram.size === ramBytes ? spare : undefined;
  spare = undefined;
  if (!reused) {
    const mmu = new Mmu(new Ram(new Arena(ramBytes)));
    return { mmu, regions: new Regions(mmu) };
  }
  const { mmu } = reused;
  mmu.setJournal(false);
  mmu.ram.restore(mmu.ram.zeros);
  return reused;
}

export function releaseHardware(hardware: Hardware): void {
  spare = hardware;
}
