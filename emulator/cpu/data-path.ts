/** Loads, stores and atomics as the interpreter makes them: through the MMU to RAM or a device, and past the hooks. */
import type { Board, Mapping } from "../board.ts";
import type { Hooks } from "../hooks.ts";
import { Field, PAGE_MASK, PAGE_SIZE, readAddress } from "../layout.ts";
import type { Mmu } from "../mmu/mmu.ts";
import type { Ram } from "../mmu/ram.ts";
import { accessFault } from "../mmu/walk.ts";
import { type MemoryAccess, RAM_BASE } from "../types.ts";
import type { Hart } from "./hart.ts";
import type { Instruction, InstructionOf } from "./instruction.ts";
import { ATOMICS, highWord } from "./operations.ts";
import { Access, Cause } from "./privileged.ts";

/** Each method gives undefined or false when it has raised an exception instead. */
export class DataPath {
  private readonly ram: Ram;

  constructor(
    private readonly mmu: Mmu,
    private readonly board: Board,
    private readonly hooks: Hooks,
    private readonly raise: (cause: number, tval: bigint) => void,
  ) {
    this.ram = mmu.ram;
  }

  /** Zero-extends, except that 8 bytes may be signed. */
  load(hart: Hart, instruction: Instruction): bigint | undefined {
    const { size } = instruction;
    const address = effectiveAddress(hart, instruction);
    if ((address & PAGE_MASK) + size > PAGE_SIZE) return this.acrossPages(hart, instruction, address, undefined);
    const physical = this.locate(hart, instruction, address, size, Access.read);
    if (physical < 0) return undefined;
    const value = this.read(hart, physical, size);
    if (!this.mmu.grant(address, Access.read) && this.hooks.isWatched(physical, size)) {
      this.report(hart, "load", physical, size, value, value);
    }
    return value;
  }

  store(hart: Hart, instruction: Instruction, value: bigint): boolean {
    const { size } = instruction;
    const address = effectiveAddress(hart, instruction);
    if ((address & PAGE_MASK) + size > PAGE_SIZE)
      return this.acrossPages(hart, instruction, address, value) !== undefined;
    const physical = this.locate(hart, instruction, address, size, Access.write);
    if (physical < 0) return false;
    const watched = this.hooks.isWatched(physical, size);
    // Reading a device could change it.
    const before = watched && this.ram.holds(physical, size) ? this.read(hart, physical, size) : 0n;
    this.write(hart, physical, size, value);
    if (watched) this.report(hart, "store", physical, size, before, value);
    else this.mmu.grant(address, Access.write);
    return true;
  }

  /** Gives the old value, sign-extended. */
  atomic(hart: Hart, instruction: InstructionOf<"atomic">): bigint | undefined {
    const { size, rs2, op } = instruction;
    const physical = this.locateAligned(hart, instruction, Access.write);
    if (physical < 0) return undefined;
    const before = extend(this.read(hart, physical, size), size);
    const after = ATOMICS[op](before, extend(hart.cells[rs2], size));
    this.writeAtomically(hart, physical, size, before, after);
    this.mmu.grant(effectiveAddress(hart, instruction), Access.write);
    return before;
  }

  loadReserved(hart: Hart, instruction: Instruction): bigint | undefined {
    const { size } = instruction;
    const physical = this.locateAligned(hart, instruction, Access.read);
    if (physical < 0) return undefined;
    const value = this.read(hart, physical, size);
    hart.setWord(Field.reservation, physical - RAM_BASE + 1);
    if (this.hooks.isWatched(physical, size)) this.report(hart, "load", physical, size, value, value);
    return extend(value, size);
  }

  /** Gives 0 for success and 1 for failure. */
  storeConditional(hart: Hart, instruction: Instruction): bigint | undefined {
    const { size, rs2 } = instruction;
    const physical = this.locateAligned(hart, instruction, Access.write);
    if (physical < 0) return undefined;
    const reserved = this.ram.holds(physical, size) && hart.word(Field.reservation) === physical - RAM_BASE + 1;
    hart.setWord(Field.reservation, 0);
    if (!reserved) return 1n;
    this.writeAtomically(hart, physical, size, this.read(hart, physical, size), hart.cells[rs2]);
    return 0n;
  }

  private writeAtomically(hart: Hart, physical: number, size: number, before: bigint, after: bigint): void {
    this.write(hart, physical, size, after);
    if (!this.hooks.atomic.isEmpty || this.hooks.isWatched(physical, size))
      this.report(hart, "atomic", physical, size, before, after);
  }

  /** A load, or with a value a store, that is misaligned over the end of a page. Hooks see it as two accesses. */
  private acrossPages(
    hart: Hart,
    instruction: Instruction,
    address: number,
    value: bigint | undefined,
  ): bigint | undefined {
    const access = value === undefined ? Access.read : Access.write;
    const head = PAGE_SIZE - (address & PAGE_MASK);
    const parts = [
      { skip: 0, size: head, physical: 0 },
      { skip: head, size: instruction.size - head, physical: 0 },
    ];
    for (const part of parts) {
      part.physical = this.mmu.translate(address + part.skip, part.size, access);
      if (part.physical >= 0 && !this.ram.holds(part.physical, part.size)) part.physical = accessFault(access);
      if (part.physical >= 0) continue;
      this.raise(-part.physical, exactAddress(hart, instruction) + BigInt(part.skip));
      return undefined;
    }
    let loaded = 0n;
    for (const { skip, size, physical } of parts) {
      let before = 0n;
      for (let byte = 0; byte < size; byte++) {
        before |= this.read(hart, physical + byte, 1) << BigInt(8 * byte);
        if (value !== undefined) this.write(hart, physical + byte, 1, value >> BigInt(8 * (skip + byte)));
      }
      loaded |= before << BigInt(8 * skip);
      if (value === undefined) this.report(hart, "load", physical, size, before, before);
      else this.report(hart, "store", physical, size, before, value >> BigInt(8 * skip));
    }
    return loaded;
  }

  private locateAligned(hart: Hart, instruction: Instruction, access: Access): number {
    const { rs1, size } = instruction;
    if ((hart.words[2 * rs1] & (size - 1)) === 0)
      return this.locate(hart, instruction, effectiveAddress(hart, instruction), size, access);
    this.raise(access === Access.read ? Cause.loadMisaligned : Cause.storeMisaligned, hart.cells[rs1]);
    return -1;
  }

  /** The physical address, where there is RAM or a device; or else negative, with the exception raised. */
  private locate(hart: Hart, instruction: Instruction, address: number, size: number, access: Access): number {
    let physical = this.mmu.translate(address, size, access);
    if (physical >= 0 && !this.ram.holds(physical, size) && !this.board.find(physical, size))
      physical = accessFault(access);
    if (physical < 0) this.raise(-physical, exactAddress(hart, instruction));
    return physical;
  }

  private read(hart: Hart, physical: number, size: number): bigint {
    if (physical >= RAM_BASE) return this.ram.read(physical - RAM_BASE, size);
    const { base, device } = this.board.find(physical, size) as Mapping;
    hart.effects++;
    const low = BigInt(device.read(physical - base, Math.min(size, 4)));
    return size < 8 ? low : low | (BigInt(device.read(physical - base + 4, 4)) << 32n);
  }

  private write(hart: Hart, physical: number, size: number, value: bigint): void {
    if (physical >= RAM_BASE) {
      this.ram.write(physical - RAM_BASE, size, value);
      return;
    }
    const { base, device } = this.board.find(physical, size) as Mapping;
    const first = Math.min(size, 4);
    hart.effects++;
    device.write(physical - base, first, Number(BigInt.asUintN(8 * first, value)));
    if (size === 8) device.write(physical - base + 4, 4, highWord(value));
  }

  private report(
    hart: Hart,
    kind: MemoryAccess["kind"],
    address: number,
    size: number,
    before: bigint,
    after: bigint,
  ): void {
    this.hooks.reportAccess(hart, {
      address,
      size,
      kind,
      before: BigInt.asUintN(8 * size, before),
      after: BigInt.asUintN(8 * size, after),
    });
  }
}

/** Sign-extends the low `size` bytes. */
export function extend(value: bigint, size: number): bigint {
  if (size === 8) return BigInt.asIntN(64, value);
  return size === 4 ? BigInt.asIntN(32, value) : BigInt.asIntN(8 * size, value);
}

function effectiveAddress(hart: Hart, { rs1, imm }: Instruction): number {
  return readAddress(hart.words, 2 * rs1) + imm;
}

function exactAddress(hart: Hart, { rs1, imm }: Instruction): bigint {
  return hart.cells[rs1] + BigInt(imm);
}
