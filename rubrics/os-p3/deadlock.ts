/**
 * Kernels from the earlier phases may take two locks in both orders, and then hang when a tick falls in the wrong place.
 * That is bad luck and no part of this assignment, so it gets a note, and the scenario is played with other timing.
 */
import { type GuestCheckContext, GuestFailure } from "../../harness/index.ts";

const ATTEMPTS = 3;

/** Whether a check may put this failure down to the step that it was taking. Any other error has to be thrown on. */
export function isStepsFailure(error: unknown): error is GuestFailure {
  return error instanceof GuestFailure && error.kind !== "deadlock";
}

/** A deadlock that comes every time is thrown. */
export function despiteDeadlock<T>({ guest, note }: GuestCheckContext, play: () => T): T {
  let first: GuestFailure | undefined;
  for (let attempt = 1; ; attempt++) {
    try {
      const outcome = play();
      if (first) note(`The kernel deadlocked, and did not with other timing, so it cost no points.\n${first.message}`);
      return outcome;
    } catch (error) {
      if (!(error instanceof GuestFailure) || error.kind !== "deadlock" || attempt === ATTEMPTS) throw error;
      first ??= error;
      guest.retime();
    }
  }
}
