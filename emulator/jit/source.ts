/** Reads guest code for the translator, and later tells whether an address space still shows that code. */
import { decode } from "../cpu/decode.ts";
import { type Instruction, isCompressed } from "../cpu/instruction.ts";
import { Access } from "../cpu/privileged.ts";
import { PAGE_SIZE, pageStart, RAM } from "../layout.ts";
import type { Mmu } from "../mmu/mmu.ts";
import { isTranslatable, switchesSpace } from "./system.ts";

const MAX_RUN = 64;

/** Instructions in a straight line, up to and including the first jump, branch or switch of address space. Runs may overlap. */
export interface Run {
  readonly pc: number;
  readonly end: number;
  readonly instructions: readonly Instruction[];
  /** The instruction at `end` is the interpreter's. */
  readonly blocked: boolean;
}

/** Code within one page. */
export interface Span {
  readonly pc: number;
  readonly halves: Uint16Array;
}

export class Source {
  private readonly halves: Uint16Array;

  /** `breakpoints` is keyed by offset in RAM. */
  constructor(
    private readonly mmu: Mmu,
    private readonly breakpoints: ReadonlyMap<number, unknown>,
  ) {
    this.halves = new Uint16Array(mmu.ram.arena.memory.buffer, RAM);
  }

  /** The half-word of code at `pc`; or -1 where there is a breakpoint, or where the guest could notice a fetch. */
  half(pc: number): number {
    const at = this.mmu.peek(pc, Access.execute);
    return at < 0 || this.breakpoints.has(at) ? -1 : this.halves[at >> 1];
  }

  /** Undefined for an instruction that is the interpreter's. */
  instruction(pc: number): Instruction | undefined {
    const low = this.half(pc);
    const high = low < 0 || isCompressed(low) ? 0 : this.half(pc + 2);
    if (low < 0 || high < 0) return undefined;
    const instruction = decode(low | (high << 16));
    return isTranslatable(instruction, this.mmu.code.privilege) ? instruction : undefined;
  }

  run(pc: number): Run {
    const instructions: Instruction[] = [];
    let end = pc;
    while (instructions.length < MAX_RUN) {
      const instruction = this.instruction(end);
      if (!instruction) return { pc, end, instructions, blocked: true };
      instructions.push(instruction);
      end += instruction.length;
      const { kind } = instruction;
      if (kind === "branch" || kind === "jal" || kind === "jalr" || switchesSpace(instruction)) break;
    }
    return { pc, end, instructions, blocked: false };
  }

  /** Copies of the code that these runs cover. */
  spans(runs: Iterable<Run>): Span[] {
    const ranges: { pc: number; end: number }[] = [];
    for (const { pc, end } of [...runs].sort((a, b) => a.pc - b.pc)) {
      const last = ranges.at(-1);
      if (last && pc <= last.end) last.end = Math.max(last.end, end);
      else ranges.push({ pc, end });
    }
    const spans: Span[] = [];
    for (const range of ranges) {
      for (let { pc } = range; pc < range.end; pc = pageStart(pc) + PAGE_SIZE) {
        const first = this.mmu.peek(pc, Access.execute) >> 1;
        const length = Math.min(range.end, pageStart(pc) + PAGE_SIZE) - pc;
        spans.push({ pc, halves: this.halves.slice(first, first + length / 2) });
      }
    }
    return spans;
  }

  /** Whether the running hart would fetch just this code, and meet no breakpoint in it. */
  shows(spans: readonly Span[]): boolean {
    for (const { pc, halves } of spans) {
      const at = this.mmu.peek(pc, Access.execute);
      if (at < 0) return false;
      for (let index = 0; index < halves.length; index++)
        if (this.halves[(at >> 1) + index] !== halves[index]) return false;
      for (const breakpoint of this.breakpoints.keys())
        if (breakpoint >= at && breakpoint < at + halves.byteLength && breakpoint % 2 === 0) return false;
    }
    return true;
  }

  /** Has the jump table emptied when this code, or its mapping, changes. */
  guard(spans: readonly Span[]): void {
    const { mmu } = this;
    for (const { pc, halves } of spans) {
      mmu.ram.coherence.guardCode(mmu.code, mmu.peek(pc, Access.execute), halves.byteLength);
      mmu.code.markTranslated(pc);
    }
  }
}
