/**
 * Chooses the code of a region: what has been seen to run, from its entry on, with calls followed into the callee.
 *
 * A function is copied for each chain of calls that leads to it. Its return is then a comparison and a plain branch,
 * and the stack pointer is everywhere at a known distance from its value at the entry.
 */
import { type Instruction, Register } from "../cpu/instruction.ts";
import type { Run, Source } from "./source.ts";
import { switchesSpace } from "./system.ts";

const MAX_CALL_DEPTH = 8;
/** Of any block from the entry, so that a way out can be told in one safe integer. */
const MAX_DISTANCE = 2 ** 32;

export interface Limits {
  /** In instructions: the size beyond which no more calls are followed, and that beyond which nothing is. */
  readonly calls: number;
  readonly size: number;
}

/** Without a block, it leads out of the region. */
export interface Edge {
  readonly pc: number;
  block: Block | undefined;
}

/** A chain of calls. */
interface Frame {
  readonly returnPc: number;
  readonly caller: Frame | undefined;
  readonly depth: number;
  readonly callees: Map<number, Frame>;
  readonly blocks: Map<number, Block>;
}

export class Block {
  /** A branch has the taken edge first. A `jalr` has one edge if its target is known or expected, and else none. */
  readonly edges: Edge[] = [];
  /** The edge of its `jalr` is a guess, to be checked. */
  guesses = false;

  // Set by `structure`.
  /** Its place in reverse postorder. */
  order = -1;
  /** The blocks with an edge to it, but for those that close a loop; one for each edge. */
  readonly sources: Block[] = [];
  dominator: Block = this;
  /** The blocks that it immediately dominates and where paths meet, in order. */
  readonly joins: Block[] = [];
  /** The blocks with an edge back to it. */
  readonly latches: Block[] = [];
  /** The most instructions that can be executed from its start up to the next check of the budget. */
  need = 0;
  checksBudget = false;

  /** `stack` is `sp` less its value at the region's entry, or NaN. */
  constructor(
    readonly run: Run,
    readonly stack: number,
    readonly frame: Frame,
  ) {}
}

export interface Graph {
  /** The entry comes first. */
  readonly blocks: readonly Block[];
  readonly runs: Iterable<Run>;
  /** In instructions. */
  readonly size: number;
}

export function stackAfter(stack: number, instruction: Instruction): number {
  if (instruction.rd !== Register.sp) return stack;
  const { kind, op, immediate, rs1, imm } = instruction;
  return kind === "compute" && op === "add" && immediate && rs1 === Register.sp ? stack + imm : Number.NaN;
}

export function explore(source: Source, entry: number, limits: Limits, hasRun: (pc: number) => boolean): Graph {
  const runs = new Map<number, Run>();
  const blocks: Block[] = [];
  let size = 0;

  function add(pc: number, stack: number, frame: Frame): Block {
    const run = runs.get(pc) ?? source.run(pc);
    const block = new Block(run, stack, frame);
    runs.set(pc, run);
    frame.blocks.set(pc, block);
    blocks.push(block);
    size += run.instructions.length;
    return block;
  }

  function edge(pc: number, stack: number, frame: Frame, wanted: boolean): Edge {
    const known = frame.blocks.get(pc);
    if (known) return { pc, block: Number.isNaN(known.stack) || known.stack === stack ? known : undefined };
    const near = Math.abs(pc - entry) < MAX_DISTANCE;
    return { pc, block: wanted && near && size < limits.size ? add(pc, stack, frame) : undefined };
  }

  function link(block: Block): void {
    const { run, frame, edges } = block;
    if (run.blocked) return;
    const stack = run.instructions.reduce(stackAfter, block.stack);
    const last = run.instructions[run.instructions.length - 1];
    if (switchesSpace(last)) return;
    const target = targetOf(run);
    if (last.kind === "branch") {
      for (const pc of [run.end - last.length + last.imm, run.end]) edges.push(edge(pc, stack, frame, hasRun(pc)));
    } else if (last.kind !== "jal" && last.kind !== "jalr") {
      edges.push(edge(run.end, stack, frame, true));
    } else if (target !== undefined && last.rd === Register.ra) {
      const wanted = size < limits.calls && frame.depth < MAX_CALL_DEPTH && hasRun(target);
      edges.push(edge(target, stack, calleeFrame(frame, run.end), wanted));
    } else if (target !== undefined) {
      edges.push(edge(target, stack, frame, hasRun(target)));
    } else if (last.rd === Register.zero && last.rs1 === Register.ra && frame.caller) {
      block.guesses = true;
      edges.push(edge(frame.returnPc, stack, frame.caller, hasRun(frame.returnPc)));
    }
  }

  add(entry, 0, { returnPc: 0, caller: undefined, depth: 0, callees: new Map(), blocks: new Map() });
  for (const block of blocks) link(block);
  return { blocks, runs: runs.values(), size };
}

function calleeFrame(caller: Frame, returnPc: number): Frame {
  const { depth, callees } = caller;
  const frame = callees.get(returnPc) ?? { returnPc, caller, depth: depth + 1, callees: new Map(), blocks: new Map() };
  callees.set(returnPc, frame);
  return frame;
}

/** Where a run's last instruction leads, if it is a `jal`, or a `jalr` through the `auipc` before it. */
function targetOf({ instructions, end }: Run): number | undefined {
  const last = instructions[instructions.length - 1];
  const pc = end - last.length;
  if (last.kind === "jal") return pc + last.imm;
  const before = instructions.at(-2);
  if (last.kind !== "jalr" || before?.kind !== "auipc" || before.rd !== last.rs1 || before.rd === 0) return undefined;
  return pc - before.length + before.imm + (last.imm & ~1);
}
