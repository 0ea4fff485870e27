/**
 * Recognises a loop that fills or copies memory, by running one round of it on symbols.
 *
 * Its variables are registers and, in unoptimised code, slots at fixed offsets from one register. Each that a round
 * reads before writing must be constant or move by a fixed step. There must be one test, one store that moves by its
 * own size, and at most one such load, whose value is what is stored.
 */
import type { Comparison, Computation, Instruction } from "../cpu/instruction.ts";
import { OPPOSITES } from "./arithmetic.ts";
import type { Block } from "./graph.ts";
import { type Window, widen } from "./memory.ts";

/** Keeps the distance that any value moves within a page of rounds far below 2^31. */
const MAX_STRIDE = 1 << 12;
/** Terms are trees, so a deeper one could take exponential time. */
const MAX_DEPTH = 6;

/** As it is at the start of the round. A slot of 4 bytes is sign-extended. */
export type Variable = { kind: "register"; index: number } | { kind: "slot"; offset: number; size: number };
/** The low word of `of`, extended. It moves as `of` does for as long as it does not wrap. */
export type Narrowed = { kind: "word"; signed: boolean; of: Term };
export type Term =
  | Variable
  | Narrowed
  | { kind: "constant"; value: number }
  | { kind: "compute"; op: Computation; a: Term; b: Term }
  | { kind: "opaque" };

export interface Moving<Of = Term> {
  term: Of;
  /** What it gains each round. */
  stride: number;
}

export interface BulkShape {
  /** Instructions a round. */
  length: number;
  /** The loop goes on while `a op b`. The two close in on each other, `a - b` moving by `stride`. */
  test: { op: Comparison; a: Term; b: Term; stride: number };
  size: number;
  destination: Moving;
  /** The address to copy from, or the value to fill with. */
  source: Term;
  copies: boolean;
  counters: (Moving<Variable> & { next: Term })[];
  narrowings: Moving<Narrowed>[];
  slots: (Window & { base: number }) | undefined;
}

/** What the moving load gave. */
const ELEMENT: Term = { kind: "opaque" };
const UNKNOWN: Term = { kind: "opaque" };
const constant = (value: number): Term => ({ kind: "constant", value });

export function bulkShape(head: Block, loop: ReadonlySet<Block>): BulkShape | undefined {
  const instructions: Instruction[] = [];
  let staysIfTaken = false;
  let block = head;
  do {
    const inside = block.edges.filter((edge) => edge.block && loop.has(edge.block));
    if (inside.length !== 1) return undefined;
    if (block.edges.length === 2) staysIfTaken = inside[0] === block.edges[0];
    instructions.push(...block.run.instructions);
    block = inside[0].block as Block;
  } while (block !== head);
  const round = new Round(instructions, staysIfTaken);
  return instructions.every((instruction) => round.execute(instruction)) ? round.shape() : undefined;
}

class Round {
  /** By a register's number, or a slot's name. */
  private readonly values = new Map<number | string, Term>();
  /** Those that were read before they were written. */
  private readonly inputs = new Map<number | string, Variable>();
  private readonly steps = new Map<Term, number>();
  private readonly narrowings = new Map<Narrowed, number>();
  private readonly slotAccesses: Instruction[] = [];
  private readonly written: number;
  private test: { op: Comparison; a: Term; b: Term } | undefined;
  private load: { address: Term; size: number } | undefined;
  private store: { address: Term; size: number; value: Term } | undefined;

  constructor(
    private readonly instructions: readonly Instruction[],
    private readonly staysIfTaken: boolean,
  ) {
    this.written = instructions.reduce((mask, { rd }) => mask | (1 << rd), 0) & ~1;
  }

  /** False when the instruction has no place in such a loop. */
  execute(instruction: Instruction): boolean {
    const { rd, rs1, rs2, imm } = instruction;
    switch (instruction.kind) {
      case "compute":
        this.values.set(
          rd,
          compute(instruction.op, this.read(rs1), instruction.immediate ? constant(imm) : this.read(rs2)),
        );
        return true;
      case "branch":
        if (this.test) return false;
        this.test = {
          op: this.staysIfTaken ? instruction.op : OPPOSITES[instruction.op],
          a: this.read(rs1),
          b: this.read(rs2),
        };
        return true;
      case "load":
      case "store":
        return this.written & (1 << rs1) ? this.accessElement(instruction) : this.accessSlot(instruction);
      default:
        return instruction.kind === "jal" && rd === 0;
    }
  }

  shape(): BulkShape | undefined {
    const { test, load, store } = this;
    if (!test || !store) return undefined;
    const counters: BulkShape["counters"] = [];
    for (const [key, term] of this.inputs) {
      const next = this.values.get(key) as Term;
      if (next === term) continue;
      const stride = distance(next, term);
      if (!stride) return undefined;
      this.steps.set(term, stride);
      counters.push({ term, stride, next });
    }
    const { size, address, value } = store;
    const stride = this.stride(address);
    const [strideA, strideB] = [this.stride(test.a), this.stride(test.b)];
    const fits =
      Math.abs(stride) === size &&
      closesIn(test.op, strideA, strideB) &&
      counters.every((counter) => this.stride(counter.next) === counter.stride) &&
      (load
        ? value === ELEMENT && load.size === size && this.stride(load.address) === stride
        : this.stride(value) === 0);
    if (!fits) return undefined;
    return {
      length: this.instructions.length,
      test: { ...test, stride: strideA - strideB },
      size,
      destination: { term: address, stride },
      source: load?.address ?? value,
      copies: load !== undefined,
      counters,
      narrowings: [...this.narrowings].map(([term, stride]) => ({ term, stride })),
      slots: this.slots(),
    };
  }

  private read(index: number): Term {
    return index === 0 ? constant(0) : this.variable(index, { kind: "register", index });
  }

  private variable(key: number | string, initial: Variable): Term {
    const known = this.values.get(key);
    if (known) return known;
    this.values.set(key, initial);
    this.inputs.set(key, initial);
    return initial;
  }

  private accessElement({ kind, rd, rs1, rs2, imm, size }: Instruction): boolean {
    const address = compute("add", this.read(rs1), constant(imm));
    if (this.store || (kind === "load" && this.load)) return false;
    if (kind === "store") {
      this.store = { address, size, value: this.read(rs2) };
    } else {
      this.load = { address, size };
      this.values.set(rd, ELEMENT);
    }
    return true;
  }

  private accessSlot(instruction: Instruction): boolean {
    const { kind, op, rd, rs1, rs2, imm, size } = instruction;
    const clashes = (other: Instruction): boolean =>
      other.rs1 !== rs1 ||
      (other.imm < imm + size && imm < other.imm + other.size && (other.imm !== imm || other.size !== size));
    if (size < 4 || this.slotAccesses.some(clashes)) return false;
    this.slotAccesses.push(instruction);
    const key = `slot ${imm}`;
    if (kind === "store") {
      this.values.set(key, size === 4 ? word(this.read(rs2), true) : this.read(rs2));
    } else {
      const value = this.variable(key, { kind: "slot", offset: imm, size });
      this.values.set(rd, size === 4 && op === "unsigned" ? word(value, false) : value);
    }
    return true;
  }

  private slots(): BulkShape["slots"] {
    if (this.slotAccesses.length === 0) return undefined;
    const window = { base: this.slotAccesses[0].rs1, start: Infinity, end: -Infinity, writing: false };
    for (const access of this.slotAccesses) widen(window, access);
    return window;
  }

  /** NaN for a term that does not move evenly. Notes the narrowings on which the answer rests. */
  private stride(term: Term): number {
    if (term.kind === "opaque") return Number.NaN;
    if (term.kind === "word") {
      const stride = this.stride(term.of);
      if (stride !== 0) this.narrowings.set(term, stride);
      return stride;
    }
    if (term.kind !== "compute") return this.steps.get(term) ?? 0;
    const [a, b] = [this.stride(term.a), this.stride(term.b)];
    let stride = a === 0 && b === 0 ? 0 : Number.NaN;
    if (term.op === "add") stride = a + b;
    else if (term.op === "sub") stride = a - b;
    else if (term.op === "sll" && term.b.kind === "constant") stride = a * 2 ** (term.b.value & 63);
    return Math.abs(stride) <= MAX_STRIDE ? stride : Number.NaN;
  }
}

function compute(op: Computation, a: Term, b: Term): Term {
  if (depth(a) >= MAX_DEPTH || depth(b) >= MAX_DEPTH) return UNKNOWN;
  if (op === "addw" || op === "subw") return word(compute(op === "addw" ? "add" : "sub", a, b), true);
  if (op === "add" && isConstant(a, 0)) return b;
  if (op === "add" && isConstant(b, 0)) return a;
  if (op === "srl" && isConstant(b, 32) && a.kind === "compute" && a.op === "sll" && isConstant(a.b, 32))
    return word(a.a, false);
  return { kind: "compute", op, a, b };
}

function word(term: Term, signed: boolean): Term {
  return { kind: "word", signed, of: term.kind === "word" ? term.of : term };
}

function depth(term: Term): number {
  if (term.kind === "compute") return 1 + Math.max(depth(term.a), depth(term.b));
  return term.kind === "word" ? depth(term.of) : 0;
}

function isConstant(term: Term, value: number): boolean {
  return term.kind === "constant" && term.value === value;
}

/** The constant that `term` adds to a variable, if no word wraps; or else NaN. */
function distance(term: Term, from: Variable): number {
  if (term === from) return 0;
  if (term.kind === "word") return distance(term.of, from);
  if (term.kind !== "compute" || term.op !== "add" || term.b.kind !== "constant") return Number.NaN;
  return distance(term.a, from) + term.b.value;
}

/** Whether one side stands still and the other moves towards the end of the loop. */
function closesIn(op: Comparison, strideA: number, strideB: number): boolean {
  const stride = strideA - strideB;
  if (!stride || (strideA !== 0 && strideB !== 0)) return false;
  return op === "ne" || (stride > 0 ? op === "lt" || op === "ltu" : op === "ge" || op === "geu");
}
