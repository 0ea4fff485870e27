/**
 * Turns a hart's hints off for a while when they come thick and fast and it is not parked for them. Each hint is a trip
 * out of translated code, and a loop that counts its tries at a lock gives one every few instructions.
 */

const BURST = 32;
/** Hints are too dense when a burst of them takes fewer instructions than this. */
const DENSE_SPAN = BURST * 1024;
const FIRST_SILENCE = 1 << 14;
const MAX_SILENCE = 1 << 22;

/** Times are the hart's steps. */
export interface HushState {
  burstStart: number;
  hints: number;
  silence: number;
  silentUntil: number;
}

export function newHush(): HushState {
  return { burstStart: -Infinity, hints: 0, silence: 0, silentUntil: -Infinity };
}

/** Says whether this hint begins a silence. One that follows straight on another is longer. */
export function countHint(state: HushState, steps: number): boolean {
  if (state.hints === 0) state.burstStart = steps;
  if (++state.hints < BURST) return false;
  state.hints = 0;
  if (steps - state.burstStart >= DENSE_SPAN) return false;
  const again = steps - state.silentUntil < DENSE_SPAN;
  state.silence = again ? Math.min(2 * state.silence, MAX_SILENCE) : FIRST_SILENCE;
  state.silentUntil = steps + state.silence;
  return true;
}
