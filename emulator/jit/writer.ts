/**
 * Writes one region's function, and keeps track of the guest's registers and instruction count on the path at hand.
 *
 * A register is loaded into a local when it is first read. A way out stores those that have changed, and branches to
 * the function's end with a constant that says where, when and why.
 */
import { Field } from "../layout.ts";
import type { Scratch } from "./arithmetic.ts";
import { any, Code, i32, i64, type Label, type Local, PARAMETER, Type } from "./wasm.ts";

/** Why a region returned. It returns the budget that is left, shifted by `EXIT_BITS`, plus one of these. */
export const Exit = {
  /** To go on at `pc`, in whichever region starts there. */
  jump: 0,
  /** The instruction at `pc` is the interpreter's. */
  interpret: 1,
  /** What comes next might overrun the budget. */
  budget: 2,
  /** At its entry: the part of the stack that it uses is not within one granted page. */
  stack: 3,
  /** At its entry: it has been entered often enough to be translated again. */
  hot: 4,
  /** It has changed `satp` or the privilege, so another address space is due. */
  remap: 5,
} as const;
export type Exit = (typeof Exit)[keyof typeof Exit];
export const EXIT_BITS = 3;
export const EXIT_MASK = (1 << EXIT_BITS) - 1;

/** How many more instructions may be executed, but for those in `Path.count`. */
export const BUDGET = PARAMETER;
/** In the constant of a way out, the distance from the region's entry lies above the count and the `Exit`. */
const DISTANCE_SHIFT = 16;
const DISTANCE_UNIT = 1 << DISTANCE_SHIFT;

/** What is known at one place in the code. Sets of registers are masks. */
export interface Path {
  loaded: number;
  /** Newer in their locals than in memory. */
  dirty: number;
  /** Instructions executed that have not been taken from the budget yet. */
  count: number;
}

export class Writer implements Scratch {
  readonly code = new Code();
  path: Path = { loaded: 0, dirty: 0, count: 0 };
  /** Of the instruction at hand. */
  pc: number;
  private readonly registers: Local[] = [];
  private readonly scratches: Local[] = [];
  private readonly way: Label;

  /** With more than `maxDirty` registers to store, a fork in the path stores them first, which makes less code. */
  constructor(
    private readonly entry: number,
    public maxDirty: number,
  ) {
    this.pc = entry;
    this.way = this.code.block(Type.i64);
  }

  scratch(index: number): Local {
    this.scratches[index] ??= this.code.local(Type.i64);
    return this.scratches[index];
  }

  /** Pushes a register. Must not be the first to read it inside a conditional that the path goes on from. */
  read(register: number): Code {
    const { code, path } = this;
    if (register === 0) return code.i64(0);
    if (path.loaded & (1 << register)) return code.get(this.local(register));
    path.loaded |= 1 << register;
    return code
      .i32(0)
      .load(Field.x + 8 * register)
      .tee(this.local(register));
  }

  /** Pops into a register. */
  write(register: number): void {
    if (register === 0) {
      this.code.op(any.drop);
      return;
    }
    this.code.set(this.local(register));
    this.path.loaded |= 1 << register;
    this.path.dirty |= 1 << register;
  }

  preload(registers: number): void {
    for (let rest = registers & ~this.path.loaded & ~1; rest !== 0; rest &= rest - 1)
      this.read(lowest(rest)).op(any.drop);
  }

  flush(registers = -1): void {
    for (let rest = this.path.dirty & registers; rest !== 0; rest &= rest - 1) {
      const register = lowest(rest);
      this.code
        .i32(0)
        .get(this.local(register))
        .store(Field.x + 8 * register);
    }
    this.path.dirty &= ~registers;
  }

  /** Where paths meet, the budget is up to date, and `dirty` are the registers that all of them hold in locals only. */
  settle(dirty: number): void {
    this.flush(~dirty);
    this.preload(dirty);
    this.path.dirty = dirty;
    if (this.path.count > 0) this.code.get(BUDGET).i32(this.path.count).op(i32.sub).set(BUDGET);
    this.path.count = 0;
  }

  leave(exit: Exit, pc = this.pc): void {
    this.flush();
    this.code.i64((pc - this.entry) * DISTANCE_UNIT + (this.path.count << EXIT_BITS) + exit).br(this.way);
  }

  /** Pops a condition, and opens a conditional that control does not come out of. Gives the path for `rejoin`. */
  fork(): Path {
    if (countOf(this.path.dirty) > this.maxDirty) this.flush();
    this.code.if();
    const { loaded, dirty, count } = this.path;
    return { loaded, dirty, count };
  }

  rejoin(path: Path): void {
    this.code.end();
    this.path = path;
  }

  /** Pops a condition. */
  leaveIf(exit: Exit, pc = this.pc): void {
    const path = this.fork();
    this.leave(exit, pc);
    this.rejoin(path);
  }

  /** Leaves for the address in a local. */
  leaveFor(target: Local, exit: Exit = Exit.jump): void {
    this.settle(0);
    this.code.i32(0).get(target).store(Field.pc);
    this.code.get(BUDGET).i32(EXIT_BITS).op(i32.shl).i32(exit).op(i32.or).op(any.return);
  }

  finish(): Code {
    const { code } = this;
    const out = this.scratch(0);
    const low = code.local(Type.i32);
    code.op(any.unreachable).end().tee(out).op(i32.wrap).set(low);
    code.i32(0).get(out).i64(DISTANCE_SHIFT).op(i64.shrS).i64(this.entry).op(i64.add).store(Field.pc);
    code.get(BUDGET).i32(EXIT_BITS).op(i32.shl);
    code
      .get(low)
      .i32(DISTANCE_UNIT - 1 - EXIT_MASK)
      .op(i32.and)
      .op(i32.sub);
    return code.get(low).i32(EXIT_MASK).op(i32.and).op(i32.or);
  }

  private local(register: number): Local {
    this.registers[register] ??= this.code.local(Type.i64);
    return this.registers[register];
  }
}

export function countOf(mask: number): number {
  let count = 0;
  for (let rest = mask; rest !== 0; rest &= rest - 1) count++;
  return count;
}

function lowest(mask: number): number {
  return 31 - Math.clz32(mask & -mask);
}
