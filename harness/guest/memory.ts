/** The guest's memory as the kernel organises it: the pool of frames, the free list, and each process's pages. */
import { type Emulator, RAM_BASE } from "../../emulator/types.ts";
import { PAGE_SIZE, pageOf } from "./abi.ts";
import { findFreeLists, walkFreeLists } from "./free-list.ts";
import { findPage, readAddressSpace, readVirtual } from "./page-table.ts";
import type { Executable } from "./symbols/index.ts";
import type { Memory } from "./types.ts";

/** To be called at the first prompt. `kernelRoot` is the kernel's own page table. */
export function observeMemory(machine: Emulator, kernel: Executable, kernelRoot: number | undefined): Memory {
  const imageEnd = kernel.symbol("end")?.address ?? kernel.data.end;
  const pool = { start: pageOf(Math.max(imageEnd, RAM_BASE) + PAGE_SIZE - 1), end: poolEnd(machine.ram, kernelRoot) };
  const layout = findFreeLists(machine.ram, pool, kernel);
  return {
    ramBytes: machine.ram.byteLength,
    pool,
    freeListHeads: layout?.heads ?? [],
    freeList: () => layout && walkFreeLists(machine.ram, pool, layout),
    addressSpace: ({ root }) => (root === undefined ? { pages: [], tables: [] } : readAddressSpace(machine.ram, root)),
    page: ({ root }, address) => (root === undefined ? undefined : findPage(machine.ram, root, address)),
    read: ({ root }, address, length) =>
      root === undefined ? undefined : readVirtual(machine.ram, root, address, length),
  };
}

/** A kernel may use less RAM than the machine has. It maps what it uses, at the physical addresses. */
function poolEnd(ram: DataView, kernelRoot: number | undefined): number {
  const ramEnd = RAM_BASE + ram.byteLength;
  if (kernelRoot === undefined) return ramEnd;
  for (let end = ramEnd; end > RAM_BASE; end -= PAGE_SIZE)
    if (findPage(ram, kernelRoot, end - PAGE_SIZE)?.frame === end - PAGE_SIZE) return end;
  return ramEnd;
}
