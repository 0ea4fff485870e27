/** Follows spinlocks by what they do: a word that a hart swaps from zero is held until it is zero again. */
import { type Emulator, RAM_BASE } from "../../emulator/types.ts";
import { hex } from "./abi.ts";
import { inRam } from "./page-table.ts";
import type { Executable } from "./symbols/index.ts";
import type { LockWatch } from "./types.ts";

const AMO_OPCODE = 0x2f;
/** `amoswap`, `sc` and `amoor`: what test-and-set and compare-and-swap compile to. */
const SWAPPING_FUNCTIONS = [0b00001, 0b00011, 0b01000];

export function watchLocks(machine: Emulator, kernel: Executable): LockWatch {
  /** In the order that they were taken. */
  const holders = new Map<number, number>();
  const unhooks = [
    machine.onAtomic((hart, { address, before, after }) => {
      if (after === 0n) holders.delete(address);
      if (before !== 0n || after === 0n || swappedAddressRegister(machine.ram, Number(hart.pc)) === undefined) return;
      holders.delete(address);
      holders.set(address, hart.id);
    }),
    // No spinlock is held in user mode: what is left was an atomic store to something else.
    machine.onEnterUser((hart) => {
      for (const [address, holder] of holders) if (holder === hart.id) holders.delete(address);
    }),
  ];
  return {
    held(hart) {
      const held: number[] = [];
      for (const [address, holder] of holders) {
        // Some compilers release a lock with a plain store.
        if (!inRam(machine.ram, address, 4) || machine.ram.getUint32(address - RAM_BASE, true) === 0)
          holders.delete(address);
        else if (holder === hart.id) held.push(address);
      }
      return held;
    },
    name: (lock) => lockName(kernel, lock),
    stop() {
      for (const unhook of unhooks.splice(0)) unhook();
    },
  };
}

/** Names the lock rather than its first member: `kmem.lock`, not `kmem.lock.locked`. */
export function lockName(kernel: Executable, lock: number): string {
  const word = kernel.describe(lock);
  if (word === undefined) return `at ${hex(lock)}`;
  return word.replace(/\.\w+$/, "");
}

/** The register that holds the address, if the kernel's instruction at `pc` can take a lock. */
export function swappedAddressRegister(ram: DataView, pc: number): number | undefined {
  if (!inRam(ram, pc, 4)) return undefined;
  const word = ram.getUint32(pc - RAM_BASE, true);
  const swaps = (word & 0x7f) === AMO_OPCODE && SWAPPING_FUNCTIONS.includes(word >>> 27);
  return swaps ? (word >>> 15) & 31 : undefined;
}
