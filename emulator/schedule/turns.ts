/**
 * Which hart runs, and for how long. Harts take turns on one thread, in an order and at lengths drawn from a seed.
 *
 * Every decision follows from the guest's own history, never from where `run` was cut or which tier was running.
 */
import type { Clock } from "../clock.ts";
import type { Hart } from "../cpu/hart.ts";
import { Field } from "../layout.ts";

export const DEFAULT_MEAN_TURN = 500_000;
/** A turn that ends between LR and SC is drawn out by the longest sequence that is promised to succeed. */
const RESERVATION_GRACE = 16;
/** A parked hart is tried again after one mean turn, and then at intervals that grow by this factor up to a limit. */
const NAP_GROWTH = 4;
const MAX_NAP_TURNS = 64;
/** A tight loop waits for a store, and as a rule with interrupts off, so nothing else would wake it. */
const MAX_TIGHT_NAP_TURNS = 4;

interface Seat {
  /** Kept off the processor until then by `delay`. */
  heldUntil: number;
  /** While spinning: `mip` when it was parked, whether RAM may have changed since, and when to look. */
  pending: number;
  stale: boolean;
  napEnd: number;
  napTurns: number;
}

export interface TurnState {
  random: number;
  meanTurn: number;
  /** When the present turn ends. */
  end: number;
  /** No other hart could run when the turn began, so it lasts until one can. */
  alone: boolean;
  drawnOut: boolean;
  seats: Seat[];
}

export class Turns {
  private readonly state: TurnState;

  constructor(
    private readonly harts: readonly Hart[],
    private readonly clock: Clock,
    seed: number,
  ) {
    const seats = harts.map(() => ({ heldUntil: -Infinity, pending: 0, stale: false, napEnd: -Infinity, napTurns: 0 }));
    this.state = {
      random: scramble(seed),
      meanTurn: DEFAULT_MEAN_TURN,
      end: -Infinity,
      alone: false,
      drawnOut: false,
      seats,
    };
  }

  get end(): number {
    return this.state.end;
  }

  reseed(seed: number, meanTurn: number): void {
    this.state.random = scramble(seed);
    this.state.meanTurn = meanTurn;
    for (const seat of this.state.seats) {
      seat.napEnd = 0;
      seat.napTurns = 0;
    }
    this.endBy(this.clock.now + this.drawLength());
  }

  /** Begins a turn, after one of `last`. Undefined when no hart can run. */
  next(last: Hart): Hart | undefined {
    const { state, clock } = this;
    if (
      !state.drawnOut &&
      last.word(Field.reservation) !== 0 &&
      last.activity === "running" &&
      this.readyAt(last) <= clock.now
    ) {
      state.drawnOut = true;
      state.end = clock.now + RESERVATION_GRACE;
      return last;
    }
    let ready = this.harts.filter((hart) => this.readyAt(hart) <= clock.now);
    // With nothing else to do, there is no reason to wait for the end of a nap.
    if (ready.length === 0) ready = this.harts.filter((hart) => this.isNapping(hart));
    if (ready.length === 0) return undefined;
    const hart = ready.length === 1 ? ready[0] : ready[this.draw(ready.length)];
    state.drawnOut = false;
    state.alone = true;
    state.end = Infinity;
    for (const other of this.harts) {
      if (other === hart) continue;
      const seat = state.seats[other.id];
      // What this hart does may make a parked one stale.
      const at = Math.min(
        this.readyAt(other),
        other.activity === "spinning" ? Math.max(seat.napEnd, seat.heldUntil) : Infinity,
      );
      state.end = Math.min(state.end, at);
    }
    if (state.end <= clock.now) {
      state.alone = false;
      state.end = clock.now + this.drawLength();
    }
    return hart;
  }

  /** When a hart that is held off will next be able to run. */
  get nextRelease(): number {
    let first = Infinity;
    for (const { heldUntil } of this.state.seats) if (heldUntil > this.clock.now) first = Math.min(first, heldUntil);
    return first;
  }

  /** A hart other than the running one may have become able to run. */
  contend(): void {
    if (!this.state.alone) return;
    this.state.alone = false;
    this.endBy(this.clock.now + this.drawLength());
  }

  endBy(time: number): void {
    this.state.end = Math.min(this.state.end, time);
    this.clock.endSlice();
  }

  hold(hart: Hart, instructions: number): void {
    this.state.seats[hart.id].heldUntil = this.clock.now + 1 + instructions;
  }

  isHeld(hart: Hart): boolean {
    return this.state.seats[hart.id].heldUntil >= this.clock.now;
  }

  /** `again` says that the hart has done nothing since it was last parked. */
  park(hart: Hart, again: boolean, tight: boolean): void {
    const { seats, meanTurn } = this.state;
    const seat = seats[hart.id];
    hart.activity = "spinning";
    seat.pending = hart.pending;
    seat.stale = false;
    const longest = tight ? MAX_TIGHT_NAP_TURNS : MAX_NAP_TURNS;
    seat.napTurns = again ? Math.min(Math.max(seat.napTurns * NAP_GROWTH, 1), longest) : 1;
    seat.napEnd = this.clock.now + seat.napTurns * meanTurn;
  }

  /** RAM may have changed, so what was proved of the parked harts no longer holds. */
  unsettle(): void {
    for (const seat of this.state.seats) seat.stale = true;
  }

  /** Whether an interrupt has come or gone since the hart was parked. */
  wasInterrupted(hart: Hart): boolean {
    return hart.pending !== this.state.seats[hart.id].pending;
  }

  save(): TurnState {
    return structuredClone(this.state);
  }

  /** In place, so that the objects keep the shapes for which V8 has optimised. */
  restore({ seats, ...rest }: TurnState): void {
    Object.assign(this.state, rest);
    for (const [id, seat] of seats.entries()) Object.assign(this.state.seats[id], seat);
  }

  private readyAt(hart: Hart): number {
    const { heldUntil, stale, napEnd } = this.state.seats[hart.id];
    if (hart.activity === "waiting") return hart.requested === 0 ? Infinity : heldUntil;
    if (hart.activity === "running" || this.wasInterrupted(hart)) return heldUntil;
    return stale ? Math.max(heldUntil, napEnd) : Infinity;
  }

  private isNapping(hart: Hart): boolean {
    const { heldUntil, stale } = this.state.seats[hart.id];
    return hart.activity === "spinning" && stale && heldUntil <= this.clock.now;
  }

  private drawLength(): number {
    return 1 + this.draw(2 * this.state.meanTurn - 1);
  }

  /** A whole number below `bound`. */
  private draw(bound: number): number {
    this.state.random = (this.state.random + 0x9e3779b9) | 0;
    return Math.floor(((scramble(this.state.random) >>> 0) / 2 ** 32) * bound);
  }
}

/** Spreads every bit of a word over all the others. */
function scramble(word: number): number {
  let mixed = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}
