/**
 * Writes a region as one function from a budget to an `Exit`.
 *
 * The blocks are nested along the dominator tree. A join follows the end of a `block` that holds all the paths to it,
 * a loop's head opens a `loop`, and any other block is written in place at its only edge.
 */
import type { Instruction, InstructionOf } from "../cpu/instruction.ts";
import { COMPARISONS, COMPUTATIONS, OPPOSITES } from "./arithmetic.ts";
import { emitBulk } from "./bulk.ts";
import { bulkShape } from "./bulk-shape.ts";
import { type Block, type Edge, type Graph, stackAfter } from "./graph.ts";
import { Accesses, type Window } from "./memory.ts";
import { loopOf, structure } from "./structure.ts";
import { emitCsr, emitTrapCheck, switchesSpace } from "./system.ts";
import { emitCall, emitReturn } from "./traps.ts";
import { type Code, i32, i64, type Label } from "./wasm.ts";
import { BUDGET, countOf, Exit, Writer } from "./writer.ts";

/** A longer loop has more registers than the host, so it does not keep them in locals from one round to the next. */
const MAX_TIGHT_LOOP = 80;
const MAX_LOOP_DIRTY = 8;

/** `stack` is looked up once, at the entry. `countdown` is the address of a word that counts entries to `Exit.hot`. */
export function generate(
  { blocks }: Graph,
  stack: Window | undefined,
  countdown: number | undefined,
  maxDirty: number,
): Code {
  const [entry] = blocks;
  const writer = new Writer(entry.run.pc, maxDirty);
  const accesses = new Accesses(writer);
  const { code } = writer;
  if (countdown !== undefined) {
    code.i32(0).i32(0).loadWord(countdown).i32(1).op(i32.sub).storeWord(countdown);
    code.i32(0).loadWord(countdown).op(i32.eqz);
    writer.leaveIf(Exit.hot);
  }
  if (stack) accesses.openStack(stack);
  structure(entry);
  new Generator(writer, accesses).emitTree(entry);
  return writer.finish();
}

/** Where paths meet, and their registers as in `Path`. At a join, the first path to come decides which are dirty. */
interface Target {
  readonly label: Label;
  loaded: number;
  dirty: number | undefined;
}

class Generator {
  private readonly code: Code;
  private readonly loops = new Map<Block, Target>();
  private readonly joins = new Map<Block, Target>();

  constructor(
    private readonly writer: Writer,
    private readonly accesses: Accesses,
  ) {
    this.code = writer.code;
  }

  /** A block and all that it dominates. Control never runs off the end. */
  emitTree(block: Block): void {
    const { writer, code } = this;
    const isLoop = block.latches.length > 0;
    if (isLoop) this.openLoop(block);
    if (block.checksBudget) {
      code
        .get(BUDGET)
        .i32(writer.path.count + block.need)
        .op(i32.ltU);
      writer.leaveIf(Exit.budget, block.run.pc);
    }
    for (const join of block.joins.toReversed())
      this.joins.set(join, { label: code.block(), loaded: -1, dirty: undefined });
    this.emitBlock(block);
    for (const join of block.joins) {
      code.end();
      const { loaded, dirty = 0 } = this.joins.get(join) as Target;
      writer.path = { loaded, dirty, count: 0 };
      this.emitTree(join);
    }
    if (isLoop) code.end();
  }

  private openLoop(head: Block): void {
    const { writer } = this;
    const blocks = loopOf(head);
    let used = 0;
    let written = 0;
    let size = 0;
    for (const { run } of blocks) {
      size += run.instructions.length;
      for (const { rd, rs1, rs2 } of run.instructions) {
        used |= (1 << rs1) | (1 << rs2);
        written |= 1 << rd;
      }
    }
    const kept = size <= MAX_TIGHT_LOOP ? used : 0;
    const dirty = kept !== 0 && countOf(written) <= MAX_LOOP_DIRTY ? written & ~1 : 0;
    writer.settle(dirty);
    writer.preload(kept);
    writer.path.loaded = kept | dirty;
    this.loops.set(head, { label: this.code.loop(), loaded: kept, dirty });
    const shape = kept === 0 ? undefined : bulkShape(head, blocks);
    if (shape) emitBulk(writer, this.accesses, shape);
  }

  private emitBlock(block: Block): void {
    const { writer, accesses } = this;
    const { instructions, pc, end, blocked } = block.run;
    let { stack } = block;
    writer.pc = pc;
    accesses.beginBlock();
    for (let index = 0; index < instructions.length; index++) {
      const instruction = instructions[index];
      this.emitInstruction(instruction, block, index, stack);
      accesses.overwritten(instruction.rd);
      stack = stackAfter(stack, instruction);
      writer.pc += instruction.length;
      writer.path.count++;
    }
    const last = instructions[instructions.length - 1];
    if (blocked) writer.leave(Exit.interpret, end);
    else if (last.kind === "system" && switchesSpace(last)) writer.leaveFor(writer.scratch(0), Exit.remap);
    else if (switchesSpace(last)) writer.leave(Exit.remap, end);
    else if (last.kind === "branch") this.emitBranch(block, last);
    else if (block.edges.length === 0) writer.leaveFor(writer.scratch(0));
    else {
      if (block.guesses) this.emitGuess(block.edges[0]);
      this.emitEdge(block, block.edges[0]);
    }
  }

  /** All but the transfer of control. One that is computed leaves its target in the first scratch local. */
  private emitInstruction(instruction: Instruction, block: Block, index: number, stack: number): void {
    const { writer, code } = this;
    const { rd, rs1, imm, length } = instruction;
    switch (instruction.kind) {
      case "compute":
        if (instruction.op === "add" && rs1 === 0) {
          this.pushOperand(instruction);
        } else {
          writer.read(rs1);
          this.pushOperand(instruction);
          COMPUTATIONS[instruction.op](code, writer);
        }
        writer.write(rd);
        break;
      case "load":
      case "store":
        this.accesses.emitAccess(block.run.instructions, index, stack);
        break;
      case "atomic":
        this.accesses.emitAtomic(instruction);
        break;
      case "auipc":
        this.setConstant(rd, writer.pc + imm);
        break;
      case "jalr":
        if (block.guesses || block.edges.length === 0)
          writer.read(rs1).i64(imm).op(i64.add).i64(-2).op(i64.and).set(writer.scratch(0));
        this.setConstant(rd, writer.pc + length);
        break;
      case "jal":
        this.setConstant(rd, writer.pc + length);
        break;
      case "csr":
        emitCsr(writer, instruction);
        break;
      case "system":
        if (instruction.op === "ecall") emitCall(writer);
        else if (instruction.op === "sret") emitReturn(writer);
        else emitTrapCheck(writer);
        break;
    }
  }

  private pushOperand({ immediate, imm, rs2 }: Instruction): void {
    if (immediate) this.code.i64(imm);
    else this.writer.read(rs2);
  }

  private setConstant(register: number, value: number): void {
    if (register === 0) return;
    this.code.i64(value);
    this.writer.write(register);
  }

  private emitGuess({ pc }: Edge): void {
    const { writer, code } = this;
    code.get(writer.scratch(0)).i64(pc).op(i64.ne);
    const path = writer.fork();
    writer.leaveFor(writer.scratch(0));
    writer.rejoin(path);
  }

  private emitBranch(block: Block, { op, rs1, rs2 }: InstructionOf<"branch">): void {
    const { writer, code } = this;
    const [taken, untaken] = block.edges;
    const inverted = taken.block !== undefined && untaken.block === undefined;
    writer.read(rs1);
    writer.read(rs2);
    code.op(COMPARISONS[inverted ? OPPOSITES[op] : op]);
    const path = writer.fork();
    this.emitEdge(block, inverted ? untaken : taken);
    writer.rejoin(path);
    this.emitEdge(block, inverted ? taken : untaken);
  }

  private emitEdge(from: Block, { pc, block }: Edge): void {
    const { writer, code } = this;
    if (!block) {
      writer.leave(Exit.jump, pc);
      return;
    }
    const join = this.joins.get(block);
    if (block.order <= from.order) {
      const loop = this.loops.get(block) as Target;
      writer.settle(loop.dirty ?? 0);
      writer.preload(loop.loaded);
      code.br(loop.label);
    } else if (join) {
      join.dirty ??= writer.path.dirty;
      writer.settle(join.dirty);
      join.loaded &= writer.path.loaded;
      code.br(join.label);
    } else {
      this.emitTree(block);
    }
  }
}
