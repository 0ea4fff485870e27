/** The machine's main loop: gives the harts their turns, fires timers, parks idle harts and skips idle time. */
import type { Board } from "../board.ts";
import type { Clock } from "../clock.ts";
import type { Hart } from "../cpu/hart.ts";
import { Hint, type Interpreter } from "../cpu/interpreter.ts";
import type { Mmu } from "../mmu/mmu.ts";
import type { RunOutcome } from "../types.ts";
import { SpinDetector, type SpinState } from "./spin.ts";
import { type TurnState, Turns } from "./turns.ts";

export interface SchedulerState {
  running: number;
  turns: TurnState;
  spins: readonly SpinState[];
  exitCode: number | undefined;
}

export class Scheduler {
  readonly turns: Turns;
  /** Set by the test finisher. */
  exitCode: number | undefined;
  private readonly spins: readonly SpinDetector[];

  /** `executeSlice` runs the interpreter's hart until the end of the clock's slice. */
  constructor(
    private readonly harts: readonly Hart[],
    private readonly clock: Clock,
    private readonly mmu: Mmu,
    private readonly board: Board,
    private readonly interpreter: Interpreter,
    private readonly executeSlice: () => void,
    seed: number,
  ) {
    this.turns = new Turns(harts, clock, seed);
    this.spins = harts.map((hart) => new SpinDetector(hart, mmu));
    interpreter.hart.enter();
    mmu.select(interpreter.hart);
  }

  run(until: number): RunOutcome {
    const { clock, board, interpreter } = this;
    interpreter.stopping = false;
    for (;;) {
      if (clock.now >= board.nextDeadline) board.updateTimers();
      if (this.exitCode !== undefined) return { reason: "finished", code: this.exitCode };
      if (interpreter.stopping) return { reason: "stopped" };
      if (clock.now >= until) return { reason: "limit" };
      if (this.turnIsOver() && !this.beginTurn()) {
        const next = Math.min(board.nextDeadline, this.turns.nextRelease);
        if (next === Infinity) return { reason: "stalled" };
        clock.now = Math.min(next, until);
      } else if (!interpreter.takeInterrupt()) {
        this.runSlice(until);
      }
    }
  }

  /** One of a hart's interrupt wires has risen. */
  interrupted(hart: Hart): void {
    if (hart === this.interpreter.hart) this.clock.endSlice();
    else this.turns.contend();
  }

  /** A hart or RAM has been changed from outside. */
  disturbed(hart: Hart): void {
    if (hart.activity === "spinning") hart.activity = "running";
    this.turns.unsettle();
    if (hart !== this.interpreter.hart) this.turns.contend();
  }

  delay(hart: Hart, instructions: number): void {
    this.turns.hold(hart, instructions);
    if (hart !== this.interpreter.hart) return;
    this.spins[hart.id].abandonProof();
    this.turns.unsettle();
    this.turns.endBy(this.clock.now + 1);
  }

  save(): SchedulerState {
    return {
      running: this.interpreter.hart.id,
      turns: this.turns.save(),
      spins: this.spins.map((spin) => spin.save()),
      exitCode: this.exitCode,
    };
  }

  /** Comes before the harts are restored, as it moves them. */
  restore({ running, turns, spins, exitCode }: SchedulerState): void {
    this.switchTo(this.harts[running]);
    this.turns.restore(turns);
    for (const [id, spin] of this.spins.entries()) spin.restore(spins[id]);
    this.exitCode = exitCode;
  }

  private turnIsOver(): boolean {
    const { hart } = this.interpreter;
    return hart.activity !== "running" || (this.clock.now >= this.turns.end && !this.spins[hart.id].isProving);
  }

  private beginTurn(): boolean {
    const hart = this.turns.next(this.interpreter.hart);
    if (!hart) return false;
    this.switchTo(hart);
    if (hart.activity === "spinning" && !this.turns.wasInterrupted(hart)) this.spins[hart.id].proveAgain();
    hart.activity = "running";
    return true;
  }

  private switchTo(hart: Hart): void {
    const { interpreter } = this;
    if (hart === interpreter.hart) return;
    interpreter.hart.leave();
    interpreter.hart = hart;
    hart.enter();
    this.mmu.select(hart);
  }

  private runSlice(until: number): void {
    const { clock, interpreter, turns } = this;
    const { hart } = interpreter;
    const spin = this.spins[hart.id];
    const { steps } = hart;
    clock.sliceEnd = Math.min(
      until,
      this.board.nextDeadline,
      clock.now + spin.allowance,
      spin.isProving ? Infinity : turns.end,
    );
    interpreter.hint = Hint.none;
    interpreter.hinting = spin.takesHints;
    interpreter.searching = spin.isSearching;
    this.executeSlice();
    if (hart.steps === steps) return;

    const verdict = spin.observe(interpreter.hint);
    if (verdict === "busy" || verdict === "blocked") turns.unsettle();
    if (verdict === "blocked") turns.endBy(clock.now);
    if (hart.activity === "waiting" || turns.isHeld(hart)) {
      spin.abandonProof();
      turns.unsettle();
    } else if (verdict === "idle" || verdict === "stillIdle") {
      turns.park(hart, verdict === "stillIdle", spin.isTight);
    }
  }
}
