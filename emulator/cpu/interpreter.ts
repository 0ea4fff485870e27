/**
 * The plain statement of what each instruction does. It runs cold code and all that translated code leaves to it:
 * traps, devices, TLB misses, floating point, and whatever a hook must see.
 */
import type { Board } from "../board.ts";
import type { Clock } from "../clock.ts";
import { executeFloat } from "../float/index.ts";
import { type Hooks, notify } from "../hooks.ts";
import { Field, PAGE_MASK, PAGE_SIZE, RAM, writeAddress } from "../layout.ts";
import type { Mmu } from "../mmu/mmu.ts";
import { Privilege, RAM_BASE } from "../types.ts";
import { accessCsr, isVolatile } from "./csr.ts";
import { DataPath, extend } from "./data-path.ts";
import { decode } from "./decode.ts";
import { FloatRegisters } from "./float-registers.ts";
import type { Hart } from "./hart.ts";
import { type Instruction, type InstructionOf, isCompressed } from "./instruction.ts";
import { COMPARISONS, COMPUTATIONS } from "./operations.ts";
import { Access, Cause, Csr, Status } from "./privileged.ts";
import { dueInterrupt, enterTrap, leaveMachineTrap, leaveSupervisorTrap } from "./traps.ts";

/** Instructions at which a loop that changes nothing is likely to be seen going round. */
export const Hint = {
  none: 0,
  /** A swap that found the lock taken already. */
  lockBusy: 1,
  /** A write that sets `sstatus.SIE`, while `searching` holds. */
  enable: 2,
  /** An ECALL, while `searching` holds. */
  systemCall: 3,
  /** A write that sets `sstatus.SIE` when it was set already. */
  enableAgain: 4,
} as const;
export type Hint = (typeof Hint)[keyof typeof Hint];

const SINGLE_BOX = -1n << 32n;

export class Interpreter {
  /** Set by an instruction that also ends the slice. The machine clears it. */
  hint: Hint = Hint.none;
  /** False while hints come too thick and fast to be of use. */
  hinting = true;
  /** An idle loop is being searched for, so more instructions give hints. */
  searching = false;
  /** A hook has called `stop`. */
  stopping = false;
  usedFloatingPoint = false;
  private readonly data: DataPath;

  constructor(
    public hart: Hart,
    private readonly clock: Clock,
    private readonly mmu: Mmu,
    board: Board,
    private readonly hooks: Hooks,
  ) {
    this.data = new DataPath(mmu, board, hooks, (cause, tval) => this.raise(cause, tval));
  }

  /** Takes an interrupt if one is due, in no time. */
  takeInterrupt(): boolean {
    const cause = dueInterrupt(this.hart);
    if (cause !== 0) this.trap(true, cause, 0n);
    return cause !== 0;
  }

  /**
   * Executes one instruction, or raises its exception, and advances the clock; unless a breakpoint stops it first.
   * Says whether that was anything but a plain step to the next instruction.
   */
  step(): boolean {
    const { hart } = this;
    const pc = hart.position;
    const at = this.locate(pc, 0);
    if (at >= 0 && this.stopsAtBreakpoint(at)) return false;
    const instruction = at < 0 ? undefined : this.fetch(pc, at);
    const plain = instruction !== undefined && this.execute(instruction, pc);
    if (plain) hart.position = pc + instruction.length;
    hart.announced = false;
    hart.steps++;
    this.clock.now++;
    return !plain;
  }

  private stopsAtBreakpoint(at: number): boolean {
    const { breakpoints } = this.hooks;
    const list = breakpoints.size > 0 ? breakpoints.get(at) : undefined;
    if (!list || this.hart.announced) return false;
    this.hart.announced = true;
    notify(list, this.hart, undefined);
    return this.stopping;
  }

  /** The offset in RAM of the half-word at `pc + skip`; or else negative, with the exception raised. */
  private locate(pc: number, skip: number): number {
    const physical = this.mmu.translate(pc + skip, 2, Access.execute);
    if (this.mmu.ram.holds(physical, 2)) return (physical - RAM_BASE) | 0;
    this.raise(physical < 0 ? -physical : Cause.fetchAccess, this.hart.cell(Field.pc) + BigInt(skip));
    return -1;
  }

  private fetch(pc: number, at: number): Instruction | undefined {
    const { view } = this.mmu.ram.arena;
    const low = view.getUint16(RAM + at, true);
    if (isCompressed(low)) return decode(low);
    // Within a page, only the PMP can tell the two halves apart.
    const together = (at & PAGE_MASK) < PAGE_SIZE - 2 && ((at & 2) === 0 || this.mmu.isExecutable(pc));
    const rest = together ? at + 2 : this.locate(pc, 2);
    return rest < 0 ? undefined : decode(low | (view.getUint16(RAM + rest, true) << 16));
  }

  /** True leaves it to the caller to move `pc` past the instruction. */
  private execute(instruction: Instruction, pc: number): boolean {
    const { hart } = this;
    const x = hart.cells;
    const { rd, rs1, rs2, imm } = instruction;
    switch (instruction.kind) {
      case "compute":
        return this.finish(rd, COMPUTATIONS[instruction.op](x[rs1], instruction.immediate ? BigInt(imm) : x[rs2]));
      case "load": {
        const value = this.data.load(hart, instruction);
        return this.finish(rd, value && instruction.op === "signed" ? extend(value, instruction.size) : value);
      }
      case "store":
        return this.data.store(hart, instruction, x[rs2]);
      case "branch":
        hart.position = pc + (COMPARISONS[instruction.op](x[rs1], x[rs2]) ? imm : instruction.length);
        return false;
      case "jal":
        hart.position = pc + imm;
        this.setAddress(rd, pc + instruction.length);
        return false;
      case "jalr":
        hart.setCell(Field.pc, (x[rs1] + BigInt(imm)) & ~1n);
        this.setAddress(rd, pc + instruction.length);
        return false;
      case "auipc":
        this.setAddress(rd, pc + imm);
        return true;
      case "csr":
        return this.executeCsr(instruction);
      case "system":
        return this.executeSystem(instruction);
      case "atomic":
        return this.executeAtomic(instruction);
      case "lr":
        return this.finish(rd, this.data.loadReserved(hart, instruction));
      case "sc":
        return this.finish(rd, this.data.storeConditional(hart, instruction));
      case "fence":
        return true;
      case "loadFloat":
      case "storeFloat":
      case "float":
        return this.executeFloating(instruction);
      case "illegal":
        return this.refuse(instruction);
    }
  }

  private executeAtomic(instruction: InstructionOf<"atomic">): boolean {
    const operand = extend(this.hart.cells[instruction.rs2], instruction.size);
    const old = this.data.atomic(this.hart, instruction);
    if (instruction.op === "swap" && old === operand && old !== 0n && this.hinting) this.suggest(Hint.lockBusy);
    return this.finish(instruction.rd, old);
  }

  private executeCsr(instruction: InstructionOf<"csr">): boolean {
    const { hart } = this;
    const { op, rd, rs1, imm: address } = instruction;
    const writing = op === "write" || rs1 !== 0;
    const register = accessCsr(hart, address, writing);
    if (!register) return this.refuse(instruction);
    if (isVolatile(address)) hart.effects++;
    const old = register.read(hart);
    if (!writing) return this.finish(rd, old);

    const wasEnabled = hart.status & Status.SIE;
    const operand = instruction.immediate ? BigInt(rs1) : hart.cells[rs1];
    // Setting or clearing bits of `mip` must not latch what a wire drives.
    const base = address === Csr.mip ? hart.cell(Field.mip) : old;
    register.write(hart, op === "write" ? operand : op === "set" ? base | operand : base & ~operand);
    if (address === Csr.sstatus && hart.status & Status.SIE && ((wasEnabled && this.hinting) || this.searching))
      this.suggest(wasEnabled ? Hint.enableAgain : Hint.enable);
    this.modeChanged();
    return this.finish(rd, old);
  }

  private executeSystem(instruction: InstructionOf<"system">): boolean {
    const { hart } = this;
    const { privilege } = hart;
    switch (instruction.op) {
      case "ecall":
        if (this.searching) this.suggest(Hint.systemCall);
        return this.raise(Cause.ecall + privilege, 0n);
      case "ebreak":
        return this.raise(Cause.breakpoint, hart.cell(Field.pc));
      case "sfence":
        return allowedUnless(hart, Status.TVM) || this.refuse(instruction);
      case "wfi":
        if (!allowedUnless(hart, Status.TW)) return this.refuse(instruction);
        if (hart.requested === 0) hart.activity = "waiting";
        this.clock.endSlice();
        return true;
      case "sret":
        if (!allowedUnless(hart, Status.TSR)) return this.refuse(instruction);
        leaveSupervisorTrap(hart);
        break;
      case "mret":
        if (privilege !== Privilege.Machine) return this.refuse(instruction);
        leaveMachineTrap(hart);
        break;
    }
    this.modeChanged();
    if (hart.privilege === Privilege.User) notify(this.hooks.enterUser, hart, undefined);
    return false;
  }

  private executeFloating(instruction: Instruction): boolean {
    const { hart } = this;
    if (!(hart.status & Status.FS)) return this.refuse(instruction);
    const registers = new FloatRegisters(hart);
    if (instruction.kind === "float" && !executeFloat(instruction.bits >>> 0, registers))
      return this.refuse(instruction);
    this.usedFloatingPoint = true;
    if (instruction.kind === "storeFloat")
      return this.data.store(hart, instruction, registers.readFloat(instruction.rs2));
    if (instruction.kind === "float") return true;
    const value = this.data.load(hart, instruction);
    if (value !== undefined) registers.writeFloat(instruction.rd, instruction.size === 4 ? value | SINGLE_BOX : value);
    return value !== undefined;
  }

  /** Writes a result, unless there is none because of an exception. */
  private finish(rd: number, value: bigint | undefined): boolean {
    if (value === undefined) return false;
    if (rd !== 0) this.hart.cells[rd] = value;
    return true;
  }

  private setAddress(rd: number, address: number): void {
    if (rd !== 0) writeAddress(this.hart.words, 2 * rd, address);
  }

  private suggest(hint: Hint): void {
    this.hint = hint;
    this.clock.endSlice();
  }

  private modeChanged(): void {
    this.mmu.select(this.hart);
    if (this.hart.requested !== 0) this.clock.endSlice();
  }

  private refuse({ bits }: Instruction): false {
    return this.raise(Cause.illegalInstruction, BigInt(bits >>> 0));
  }

  private raise(cause: number, tval: bigint): false {
    this.trap(false, cause, tval);
    this.hart.exceptions++;
    return false;
  }

  private trap(interrupt: boolean, cause: number, tval: bigint): void {
    const { hart, hooks } = this;
    const trap = hooks.trap.isEmpty
      ? undefined
      : { interrupt, cause, from: hart.privilege, epc: hart.pc, tval: BigInt.asUintN(64, tval) };
    enterTrap(hart, interrupt, cause, tval);
    this.modeChanged();
    if (trap) notify(hooks.trap, hart, trap);
  }
}

/** Whether the hart may use a supervisor's instruction that this bit of `mstatus` traps. */
function allowedUnless({ privilege, status }: Hart, bit: number): boolean {
  return privilege === Privilege.Machine || (privilege === Privilege.Supervisor && !(status & bit));
}
