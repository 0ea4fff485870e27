/**
 * Finds loops that change nothing, so that a hart in one can be parked.
 *
 * At checkpoints, a hash of the hart's registers is looked up among recent ones. A repeat suggests a period. The proof
 * is to run one more period with writes journalled, and to find registers and RAM exactly as they were. Checkpoints
 * are the interpreter's hints and, for loops that give none, a search at growing intervals.
 *
 * A loop that takes and drops locks must not be parked while it holds one. So one that changes RAM on its way round is
 * parked only where a kernel holds none: where it enables interrupts, or is entered by a system call.
 */
import { WIDE } from "../clock.ts";
import type { Hart } from "../cpu/hart.ts";
import { Hint } from "../cpu/interpreter.ts";
import { Field } from "../layout.ts";
import type { Mmu } from "../mmu/mmu.ts";
import { countHint, type HushState, newHush } from "./hush.ts";

const MAX_PERIOD = 1 << 16;
/** The longest loop that is proved, or searched for, one instruction at a time. */
const MAX_SHORT_PERIOD = 32;
const SIGHTINGS = 256;
const FIRST_SEARCH_GAP = 1 << 11;
const MAX_SEARCH_GAP = 1 << 26;
const NEEDLESS_SEARCH_GROWTH = 32;
/** After a failed proof, repeats of that kind are ignored: one, then three, and so on up to this many. */
const MAX_DOUBT = 255;
const HASHED_WORDS = (Field.pc >> 2) + 1;

interface Loop {
  period: number;
  hint: Hint;
}

interface Proof extends Loop {
  /** By the hart's steps. */
  end: number;
  effects: number;
  again: boolean;
}

export interface SpinState {
  /** By hash: a hash, and the hart's steps when it was seen. */
  hashes: Int32Array;
  seenAt: Float64Array;
  /** By hint. */
  doubt: Int32Array;
  ignoring: Int32Array;
  /** By the hart's steps. */
  searchStart: number;
  searchGap: number;
  searchPc: number;
  /** The loop that the hart was last parked in. */
  loop: Loop | undefined;
  /** The hash of its registers there, until it has come back to them. */
  parkedHash: number | undefined;
  proof: Proof | undefined;
  /** The hart's state when the proof began. */
  before: Int32Array;
  hush: HushState;
}

/** `stillIdle` is a hart that has done nothing since it was last parked. `blocked` is busy, but waiting for a lock. */
export type Verdict = "busy" | "blocked" | "proving" | "idle" | "stillIdle";

export class SpinDetector {
  private readonly state: SpinState;

  constructor(
    private readonly hart: Hart,
    private readonly mmu: Mmu,
  ) {
    this.state = {
      hashes: new Int32Array(SIGHTINGS),
      seenAt: new Float64Array(SIGHTINGS),
      doubt: new Int32Array(Object.keys(Hint).length),
      ignoring: new Int32Array(Object.keys(Hint).length),
      searchStart: WIDE,
      searchGap: FIRST_SEARCH_GAP,
      searchPc: WIDE,
      loop: undefined,
      parkedHash: undefined,
      proof: undefined,
      before: hart.words.slice(),
      hush: newHush(),
    };
    this.searchAfter(FIRST_SEARCH_GAP);
  }

  /** A proof must not be cut short by another hart's turn. */
  get isProving(): boolean {
    return this.state.proof !== undefined;
  }

  /** Whether the loop that it was last parked in is of a few instructions, and so is cheap to try again. */
  get isTight(): boolean {
    return this.state.loop !== undefined && mayHoldLocks(this.state.loop.hint);
  }

  /** Whether each system call and each enabling of interrupts is to be a checkpoint. */
  get isSearching(): boolean {
    return this.state.proof === undefined && this.hart.steps >= this.state.searchStart;
  }

  get takesHints(): boolean {
    return this.hart.steps >= this.state.hush.silentUntil;
  }

  /** How many instructions the hart may execute before `observe` is called. */
  get allowance(): number {
    const silence = this.state.hush.silentUntil - this.hart.steps;
    return silence > 0 ? Math.min(silence, this.nextCheckpoint) : this.nextCheckpoint;
  }

  private get nextCheckpoint(): number {
    const { proof, searchStart } = this.state;
    const { steps } = this.hart;
    if (proof) return mayHoldLocks(proof.hint) ? 1 : proof.end - steps;
    if (steps < searchStart) return searchStart - steps;
    return steps < searchStart + MAX_SHORT_PERIOD ? 1 : searchStart + MAX_PERIOD - steps;
  }

  /** Call after the hart has executed at least one instruction. */
  observe(hint: Hint): Verdict {
    const { state, hart } = this;
    // A loop that has come to a taken lock is not going round as it did.
    if (state.proof && hint === Hint.lockBusy && !mayHoldLocks(state.proof.hint)) this.abandonProof();
    if (state.proof) return this.judge(state.proof);
    const searched = hart.steps - state.searchStart;
    if (searched === 0) state.searchPc = hart.position;
    // A search leaves translated code at each unlocking, so it is kept for loops that give no hint of their own.
    if (searched >= 0 && hint === Hint.enableAgain) this.searchAfter(NEEDLESS_SEARCH_GROWTH * state.searchGap);
    else if (searched >= MAX_PERIOD) this.searchAfter(2 * state.searchGap);
    if (hint !== Hint.none || (searched >= 0 && searched <= MAX_SHORT_PERIOD && hart.position === state.searchPc))
      this.checkpoint(hint);
    const unasked = hint === Hint.lockBusy || (hint !== Hint.none && searched < 0);
    return unasked && countHint(state.hush, hart.steps) && hint === Hint.lockBusy && !state.proof ? "blocked" : "busy";
  }

  /** For a hart that is woken with no interrupt: sees whether its loop still changes nothing. */
  proveAgain(): void {
    if (this.state.loop) this.prove(this.state.loop, true);
  }

  abandonProof(): void {
    if (!this.state.proof) return;
    this.state.proof = undefined;
    this.mmu.setJournal(false);
    // The search may have been passed by.
    if (this.hart.steps >= this.state.searchStart) this.searchAfter(this.state.searchGap);
  }

  save(): SpinState {
    return copy(this.state);
  }

  restore(state: SpinState): void {
    Object.assign(this.state, copy(state));
  }

  private checkpoint(hint: Hint): void {
    const { state, hart } = this;
    const registers = this.hashRegisters();
    // Back from an interrupt, as it was: the period is known, which saves a round.
    if (registers === state.parkedHash && hint === state.loop?.hint) {
      state.parkedHash = undefined;
      this.prove(state.loop, false);
      return;
    }
    // A loop in a kernel that has had a trap since the last time round has, as a rule, run a process.
    const hash =
      (Math.imul(hart.effects + (hint === Hint.systemCall ? 0 : hart.traps << 16), 0x01000193) + registers) | 0;
    const slot = Math.imul(hash, 0x9e3779b1) >>> 24;
    const period = state.hashes[slot] === hash ? hart.steps - state.seenAt[slot] : Infinity;
    state.hashes[slot] = hash;
    state.seenAt[slot] = hart.steps;
    if (period > (mayHoldLocks(hint) ? MAX_SHORT_PERIOD : MAX_PERIOD)) return;
    if (state.ignoring[hint] > 0) state.ignoring[hint]--;
    else this.prove({ period, hint }, false);
  }

  private hashRegisters(): number {
    const { words } = this.hart;
    let hash = 0;
    for (let index = 2; index < HASHED_WORDS; index += 2) hash = (Math.imul(hash, 0x01000193) + words[index]) | 0;
    return hash;
  }

  private prove({ period, hint }: Loop, again: boolean): void {
    const { hart, state } = this;
    state.proof = { period, hint, end: hart.steps + period, effects: hart.effects, again };
    state.before.set(hart.words);
    this.mmu.setJournal(true);
  }

  private judge(proof: Proof): Verdict {
    const { hart, state } = this;
    const { journal } = this.mmu.ram;
    const { hint, again } = proof;
    const complete = hart.steps === proof.end;
    // The end of any other slice may depend on how `run` was cut.
    if (!complete && !mayHoldLocks(hint)) return "proving";
    const holds = hart.effects === proof.effects && (!complete || this.sameRegisters()) && journal.unchanged();
    if (holds && !complete) return "proving";
    const foundBySearch = !again && (hint === Hint.none || hart.steps >= state.searchStart);
    this.abandonProof();
    if (!holds) {
      if (!again && hint !== Hint.none) state.doubt[hint] = Math.min(2 * state.doubt[hint] + 1, MAX_DOUBT);
      state.ignoring[hint] = again ? 0 : state.doubt[hint];
      return "busy";
    }
    state.doubt[hint] = 0;
    state.hush.hints = 0;
    state.loop = proof;
    state.parkedHash = this.hashRegisters();
    if (foundBySearch) this.searchAfter(FIRST_SEARCH_GAP);
    return again ? "stillIdle" : "idle";
  }

  private sameRegisters(): boolean {
    const { words } = this.hart;
    const { before } = this.state;
    for (let index = 0; index < words.length; index++) if (words[index] !== before[index]) return false;
    return true;
  }

  private searchAfter(gap: number): void {
    this.state.searchGap = Math.min(gap, MAX_SEARCH_GAP);
    this.state.searchStart = this.hart.steps + this.state.searchGap;
  }
}

function mayHoldLocks(hint: Hint): boolean {
  return hint === Hint.none || hint === Hint.lockBusy;
}

function copy(state: SpinState): SpinState {
  const { hashes, seenAt, doubt, ignoring, before } = state;
  return {
    ...state,
    hashes: hashes.slice(),
    seenAt: seenAt.slice(),
    doubt: doubt.slice(),
    ignoring: ignoring.slice(),
    before: before.slice(),
    hush: { ...state.hush },
  };
}
