/**
 * Loads, stores and atomics. Each needs a grant in the TLB, and without one is left to the interpreter.
 *
 * Nothing changes a TLB while a region runs, so one look-up can serve many accesses: all those that a block makes
 * near one base register, and all those that the whole region makes to the stack.
 */
import { type Instruction, type InstructionOf, Register } from "../cpu/instruction.ts";
import { Control, ENTRY_SHIFT, Entry, PAGE_SHIFT, PAGE_SIZE, TLB_ENTRIES } from "../layout.ts";
import { ATOMICS } from "./arithmetic.ts";
import { type Block, stackAfter } from "./graph.ts";
import { type Code, i32, i64, type Local, Type } from "./wasm.ts";
import { Exit, type Writer } from "./writer.ts";

/** The wider a window, the likelier it is to cross the end of a page. */
const MAX_WINDOW = 320;
const MAX_STACK_WINDOW = 2048;

/** A range of offsets from a base address, to be looked up at once. */
export interface Window {
  start: number;
  end: number;
  writing: boolean;
}

/** A window that has been looked up, and the local that holds its start in the arena. */
interface OpenWindow extends Window {
  readonly host: Local;
}

/** What a region uses of the stack, from `sp` at its entry. Undefined when that is nothing, or too much. */
export function stackWindow(blocks: readonly Block[]): Window | undefined {
  const window = { start: Infinity, end: -Infinity, writing: false };
  for (const block of blocks) {
    let { stack } = block;
    for (const instruction of block.run.instructions) {
      if (isAccess(instruction) && instruction.rs1 === Register.sp && !Number.isNaN(stack))
        widen(window, instruction, stack);
      stack = stackAfter(stack, instruction);
    }
  }
  return window.start < window.end && window.end - window.start <= MAX_STACK_WINDOW ? window : undefined;
}

export function widen(window: Window, { kind, imm, size }: Instruction, base = 0): void {
  window.start = Math.min(window.start, base + imm);
  window.end = Math.max(window.end, base + imm + size);
  window.writing ||= kind === "store";
}

export class Accesses {
  private readonly code: Code;
  private readonly tlb: Local;
  private readonly entry: Local;
  private readonly address: Local;
  private stack: OpenWindow | undefined;
  /** By base register. */
  private windows: (OpenWindow | undefined)[] = [];
  private readonly hosts: Local[] = [];

  constructor(private readonly writer: Writer) {
    const { code } = writer;
    this.code = code;
    this.tlb = code.local(Type.i32);
    this.entry = code.local(Type.i32);
    this.address = code.local(Type.i64);
    code.i32(0).loadWord(Control.tlb).set(this.tlb);
  }

  /** At the region's entry. */
  openStack(window: Window): void {
    this.stack = this.open(Register.sp, window, this.code.local(Type.i32), Exit.stack);
  }

  beginBlock(): void {
    this.windows = [];
  }

  overwritten(register: number): void {
    this.windows[register] = undefined;
  }

  /** The load or store at this index of a block. `stack` is as in `Block`. */
  emitAccess(instructions: readonly Instruction[], index: number, stack: number): void {
    const { writer, code } = this;
    const { kind, op, rd, rs1, rs2, imm, size } = instructions[index];
    const stackWindow = rs1 === Register.sp && !Number.isNaN(stack) ? this.stack : undefined;
    const window = stackWindow ?? this.windowFor(instructions, index);
    const offset = (stackWindow ? stack : 0) + imm - window.start;
    code.get(window.host);
    if (kind === "store") {
      writer.read(rs2).store(offset, size);
      return;
    }
    code.load(offset, size, op === "signed");
    writer.write(rd);
  }

  emitAtomic({ op, rd, rs1, rs2, size }: InstructionOf<"atomic">): void {
    const { writer, code } = this;
    const old = writer.scratch(2);
    const operand = writer.scratch(3);
    writer
      .read(rs1)
      .op(i32.wrap)
      .i32(size - 1)
      .op(i32.and);
    code.i32(0).loadWord(Control.holdAtomics).op(i32.or);
    writer.leaveIf(Exit.interpret);
    this.windows[rs1] = this.open(rs1, { start: 0, end: size, writing: true }, this.hostOf(rs1), Exit.interpret);
    code.get(this.hostOf(rs1)).load(0, size).set(old);
    writer.read(rs2);
    if (size === 4) code.op(i64.extend32S);
    code.set(operand);
    if (op === "swap" && rs2 !== Register.zero) {
      // A lock that is taken already is a hint that the interpreter must give.
      code.get(old).get(operand).op(i64.eq).get(old).i64(0).op(i64.ne).op(i32.and);
      code.i32(0).loadWord(Control.holdHints).op(i32.mul);
      writer.leaveIf(Exit.interpret);
    }
    code.get(this.hostOf(rs1)).get(old).get(operand);
    ATOMICS[op](code, writer);
    code.store(0, size).get(old);
    writer.write(rd);
  }

  /**
   * Pops an address, and pushes whether the TLB fails to grant so many bytes from there. The entry is that of the
   * first byte and the tag that of the last, so they cannot match across the end of a page.
   */
  pushMiss(length: number, writing: boolean): Code {
    const { code, address, entry } = this;
    code
      .tee(address)
      .op(i32.wrap)
      .i32(PAGE_SHIFT - ENTRY_SHIFT)
      .op(i32.shrU);
    code.i32((TLB_ENTRIES - 1) << ENTRY_SHIFT).op(i32.and);
    code.get(this.tlb).op(i32.add).tee(entry);
    code.load(writing ? Entry.writeTag : Entry.readTag).get(address);
    if (length > 1) code.i64(length - 1).op(i64.add);
    return code.i64(-PAGE_SIZE).op(i64.and).op(i64.ne);
  }

  /** After `pushMiss`: pushes where that address is in the arena. */
  pushHost(): Code {
    return this.code.get(this.address).op(i32.wrap).get(this.entry).loadWord(Entry.offset).op(i32.add);
  }

  private windowFor(instructions: readonly Instruction[], index: number): OpenWindow {
    const { kind, rs1, imm, size } = instructions[index];
    const writing = kind === "store";
    const known = this.windows[rs1];
    if (known && imm >= known.start && imm + size <= known.end && (known.writing || !writing)) return known;
    const window = { start: imm, end: imm + size, writing };
    for (let ahead = index + 1; ahead < instructions.length && instructions[ahead - 1].rd !== rs1; ahead++) {
      const next = instructions[ahead];
      if (!isAccess(next) || next.rs1 !== rs1 || (next.kind === "store" && !writing)) continue;
      if (Math.max(window.end, next.imm + next.size) - Math.min(window.start, next.imm) <= MAX_WINDOW)
        widen(window, next);
    }
    this.windows[rs1] = this.open(rs1, window, this.hostOf(rs1), Exit.interpret);
    return this.windows[rs1];
  }

  private open(base: number, { start, end, writing }: Window, host: Local, exit: Exit): OpenWindow {
    this.writer.read(base);
    if (start !== 0) this.code.i64(start).op(i64.add);
    this.pushMiss(end - start, writing);
    this.writer.leaveIf(exit);
    this.pushHost().set(host);
    return { start, end, writing, host };
  }

  private hostOf(register: number): Local {
    this.hosts[register] ??= this.code.local(Type.i32);
    return this.hosts[register];
  }
}

function isAccess({ kind }: Instruction): boolean {
  return kind === "load" || kind === "store";
}
