/**
 * Runs many rounds of a fill or copy loop at once, at the loop's head.
 *
 * It counts the rounds that are sure to pass the loop's test, fit the budget, and stay within pages that are granted.
 * All but the last of them become one `memory.fill` or `memory.copy`, and the counters are moved on. The last is left
 * to the loop's own code, which so sets every other register. Faults, and the ends of pages, are also left to it.
 */
import { PAGE_MASK, PAGE_SIZE } from "../layout.ts";
import { COMPARISONS, COMPUTATIONS, OPPOSITES } from "./arithmetic.ts";
import type { BulkShape, Term } from "./bulk-shape.ts";
import type { Accesses } from "./memory.ts";
import { any, type Code, i32, i64, type Label, type Local, Type } from "./wasm.ts";
import { BUDGET, type Writer } from "./writer.ts";

/** Fewer are quicker one by one. */
const MIN_ROUNDS = 12;
const LOW_WORD = 0xffff_ffff;

/** Every register that the loop reads must be loaded, and the path settled. */
export function emitBulk(writer: Writer, accesses: Accesses, shape: BulkShape): void {
  new Bulk(writer, accesses, shape).emit();
}

class Bulk {
  private readonly code: Code;
  private readonly giveUp: Label;
  private readonly rounds: Local;
  private readonly bound: Local;
  /** Places in the arena. */
  private readonly slots: Local;
  private readonly to: Local;
  private readonly from: Local;

  constructor(
    private readonly writer: Writer,
    private readonly accesses: Accesses,
    private readonly shape: BulkShape,
  ) {
    const { code } = writer;
    this.code = code;
    this.giveUp = code.block();
    this.rounds = code.local(Type.i32);
    this.bound = code.local(Type.i32);
    this.slots = code.local(Type.i32);
    this.to = code.local(Type.i32);
    this.from = code.local(Type.i32);
  }

  emit(): void {
    const { code, shape, rounds } = this;
    this.findSlots();
    this.countByTest();
    if (!shape.copies && shape.size > 1) this.requireOneByte();
    code.get(BUDGET).i32(shape.length).op(i32.divU);
    this.limit();
    this.countWithinPage(shape.destination.term, this.to, true);
    if (shape.copies) {
      this.countWithinPage(shape.source, this.from, false);
      this.countBeforeOverlap();
    }
    code.get(rounds).i32(MIN_ROUNDS).op(i32.ltU).brIf(this.giveUp);
    code.get(rounds).i32(1).op(i32.sub).set(rounds);
    this.requireEvenSteps();
    this.requireApartFromSlots(this.to);
    if (shape.copies) this.requireApartFromSlots(this.from);
    this.transfer();
    this.advance();
    code.end();
  }

  private findSlots(): void {
    const { slots } = this.shape;
    if (!slots) return;
    this.writer.read(slots.base).i64(slots.start).op(i64.add);
    this.accesses.pushMiss(slots.end - slots.start, slots.writing).brIf(this.giveUp);
    this.accesses.pushHost().set(this.slots);
  }

  private countByTest(): void {
    const { code } = this;
    const { op, a, b, stride } = this.shape.test;
    const count = this.writer.scratch(3);
    this.push(stride > 0 ? b : a);
    this.push(stride > 0 ? a : b).op(i64.sub);
    code.i64(Math.abs(stride)).op(i64.divU).tee(count).i64(MIN_ROUNDS).op(i64.ltU).brIf(this.giveUp);
    this.push(a);
    this.push(b).op(COMPARISONS[OPPOSITES[op]]).brIf(this.giveUp);
    code.get(count).op(i32.wrap).i32(PAGE_SIZE).get(count).i64(PAGE_SIZE).op(i64.ltU).op(any.select).set(this.rounds);
  }

  /** A wide value must be one byte repeated. */
  private requireOneByte(): void {
    const { code, shape } = this;
    this.push(shape.source);
    this.push(shape.source).i64(8).op(i64.shrU).op(i64.xor);
    code
      .i64(72 - 8 * shape.size)
      .op(i64.shl)
      .i64(0)
      .op(i64.ne)
      .brIf(this.giveUp);
  }

  private countWithinPage(address: Term, host: Local, writing: boolean): void {
    const { code, accesses } = this;
    const { size, destination } = this.shape;
    this.push(address);
    accesses.pushMiss(size, writing).brIf(this.giveUp);
    accesses.pushHost().tee(host).i32(PAGE_MASK).op(i32.and);
    if (destination.stride > 0) code.i32(PAGE_MASK).op(i32.xor).i32(1).op(i32.add);
    else code.i32(size).op(i32.add);
    code.i32(size).op(i32.divU);
    this.limit();
  }

  /** No round may read what an earlier one wrote. */
  private countBeforeOverlap(): void {
    const { size, destination } = this.shape;
    const [ahead, behind] = destination.stride > 0 ? [this.to, this.from] : [this.from, this.to];
    this.code.get(ahead).get(behind).op(i32.sub).i32(size).op(i32.divU);
    this.limit();
  }

  /** Pops a bound on the rounds. */
  private limit(): void {
    const { rounds, bound } = this;
    this.code.tee(bound).get(rounds).get(bound).get(rounds).op(i32.ltU).op(any.select).set(rounds);
  }

  /** No word may wrap, in this round or by the last. */
  private requireEvenSteps(): void {
    const { code, shape } = this;
    const last = this.writer.scratch(3);
    for (const { term, stride, next } of shape.counters) {
      if (next.kind === "compute" && next.a === term) continue;
      this.push(next);
      this.push(term).op(i64.sub).i64(stride).op(i64.ne).brIf(this.giveUp);
    }
    for (const { term, stride } of shape.narrowings) {
      this.pushMoved(term, stride).tee(last).get(last);
      narrow(code, term.signed).op(i64.ne).brIf(this.giveUp);
    }
  }

  /** With an element to spare on either side, for the last round. */
  private requireApartFromSlots(host: Local): void {
    const { slots, size } = this.shape;
    if (!slots) return;
    const length = slots.end - slots.start;
    this.code
      .get(this.slots)
      .i32(length + size)
      .op(i32.add);
    this.pushLowest(host).op(i32.sub);
    this.pushBytes()
      .i32(length + 2 * size)
      .op(i32.add)
      .op(i32.ltU)
      .brIf(this.giveUp);
  }

  private transfer(): void {
    const { copies, source } = this.shape;
    this.pushLowest(this.to);
    if (copies) this.pushLowest(this.from);
    else this.push(source).op(i32.wrap);
    if (copies) this.pushBytes().copy();
    else this.pushBytes().fill();
  }

  private advance(): void {
    const { code, writer, shape } = this;
    const { dirty } = writer.path;
    for (const { term, stride } of shape.counters) {
      if (term.kind === "slot") code.get(this.slots);
      this.pushMoved(term, stride);
      if (term.kind === "slot") code.store(this.slotOffset(term.offset), term.size);
      else writer.write(term.index);
    }
    writer.flush(~dirty);
    code.get(BUDGET).get(this.rounds).i32(shape.length).op(i32.mul).op(i32.sub).set(BUDGET);
  }

  private pushBytes(): Code {
    return this.code.get(this.rounds).i32(this.shape.size).op(i32.mul);
  }

  /** The lowest address that the rounds reach, from that of the first. */
  private pushLowest(host: Local): Code {
    const { size, destination } = this.shape;
    this.code.get(host);
    return destination.stride > 0 ? this.code : this.pushBytes().op(i32.sub).i32(size).op(i32.add);
  }

  private pushMoved(term: Term, stride: number): Code {
    return this.push(term).get(this.rounds).op(i64.extendU).i64(stride).op(i64.mul).op(i64.add);
  }

  private push(term: Term): Code {
    const { code } = this;
    switch (term.kind) {
      case "constant":
        return code.i64(term.value);
      case "register":
        return this.writer.read(term.index);
      case "slot":
        return code.get(this.slots).load(this.slotOffset(term.offset), term.size);
      case "word":
        return narrow(this.push(term.of), term.signed);
      case "compute":
        this.push(term.a);
        COMPUTATIONS[term.op](this.push(term.b), this.writer);
        return code;
      case "opaque":
        throw new Error("A bulk loop depends on a value that is not known ahead.");
    }
  }

  private slotOffset(offset: number): number {
    return offset - (this.shape.slots?.start ?? 0);
  }
}

function narrow(code: Code, signed: boolean): Code {
  return signed ? code.op(i64.extend32S) : code.i64(LOW_WORD).op(i64.and);
}
