/** A race elsewhere in the kernel, such as a deadlock with the clock's interrupt, must not cost the points of `top`. */
import { type Guest, GuestFailure } from "../../../harness/index.ts";

/** In guest seconds. It is no multiple of a timer's period, so the ticks fall in other places. */
const SHIFT = 0.0137;

/** Acts on a freshly reset guest, and if that goes wrong, once more with other timing. The later outcome stands. */
export function tryTwice<T>(guest: Guest, act: () => T, wentWrong: (outcome: T) => boolean): T | GuestFailure {
  const attempt = (delay: number): T | GuestFailure => {
    guest.reset();
    try {
      guest.runFor(delay);
      return act();
    } catch (error) {
      if (error instanceof GuestFailure) return error;
      throw error;
    }
  };
  const first = attempt(0);
  return first instanceof GuestFailure || wentWrong(first) ? attempt(SHIFT) : first;
}
