/** Runs a hart to the end of its slice: in translated code where there is some, and in the interpreter between. */
import type { Clock } from "../clock.ts";
import { Register } from "../cpu/instruction.ts";
import type { Interpreter } from "../cpu/interpreter.ts";
import { Access, Status } from "../cpu/privileged.ts";
import type { Hooks } from "../hooks.ts";
import { Control, pageStart, readAddress } from "../layout.ts";
import type { Mmu } from "../mmu/mmu.ts";
import type { Region, Regions } from "./regions.ts";
import { Source } from "./source.ts";
import { TUNING } from "./tuning.ts";
import { EXIT_BITS, EXIT_MASK, Exit } from "./writer.ts";

export class Engine {
  private readonly source: Source;
  private readonly words: Int32Array;

  constructor(
    private readonly interpreter: Interpreter,
    private readonly clock: Clock,
    private readonly mmu: Mmu,
    private readonly regions: Regions,
    private readonly hooks: Hooks,
  ) {
    this.source = new Source(mmu, hooks.breakpoints);
    this.words = mmu.ram.arena.words;
  }

  executeSlice(): void {
    const { clock, interpreter, regions, source } = this;
    const { hart } = interpreter;
    // Where a budget happens to run out is no place to start a region.
    let counts = true;
    while (clock.now < clock.sliceEnd) {
      const pc = hart.position;
      if (this.mmu.code.regionAt(pc) === 0 && !regions.visit(source, pc, counts)) {
        this.interpretRun();
        continue;
      }
      const exit = this.dispatch();
      if (exit === Exit.jump || exit === Exit.remap || clock.now >= clock.sliceEnd) continue;
      if (exit === Exit.interpret) {
        interpreter.step();
      } else if (exit === Exit.budget) {
        counts = clock.sliceEnd - clock.now > TUNING.budget;
        this.interpretRun();
      } else if (exit === Exit.hot) {
        regions.enlarge(source, regions.at(hart.position));
      } else if (!this.grantStack(regions.at(hart.position))) {
        regions.noteStackMiss(source, regions.at(hart.position));
        this.interpretRun();
      }
    }
  }

  private dispatch(): number {
    const { clock, interpreter, hooks, mmu, words } = this;
    const { hart } = interpreter;
    const budget = Math.min(clock.sliceEnd - clock.now, TUNING.budget);
    const held = interpreter.searching || hart.requested !== 0;
    words[Control.holdEnables >> 2] = held ? Status.SIE : 0;
    words[Control.holdCalls >> 2] = held || !hooks.trap.isEmpty ? 1 : 0;
    words[Control.holdReturns >> 2] = held || !hooks.enterUser.isEmpty ? 1 : 0;
    words[Control.holdHints >> 2] = interpreter.hinting ? Status.SIE : 0;
    words[Control.calls >> 2] = 0;
    const result = this.regions.dispatch(budget);
    const executed = budget - (result >> EXIT_BITS);
    if (mmu.hasSwitched || (result & EXIT_MASK) === Exit.remap) mmu.select(hart);
    hart.traps += words[Control.calls >> 2];
    hart.exceptions += words[Control.calls >> 2];
    if (executed > 0) hart.announced = false;
    hart.steps += executed;
    clock.now += executed;
    return result & EXIT_MASK;
  }

  /** Up to the next place where a region could start. */
  private interpretRun(): void {
    const { clock, interpreter } = this;
    while (!interpreter.step() && clock.now < clock.sliceEnd);
  }

  private grantStack({ stack }: Region): boolean {
    if (!stack) return false;
    const sp = readAddress(this.interpreter.hart.words, 2 * Register.sp);
    const access = stack.writing ? Access.write : Access.read;
    const first = sp + stack.start;
    if (pageStart(first) !== pageStart(sp + stack.end - 1)) return false;
    return this.mmu.peek(first, access) >= 0 && this.mmu.grant(first, access);
  }
}
