/** Runs the machine until a condition holds, a failure is reported, or a limit is passed. */
import { type Emulator, INSTRUCTIONS_PER_SECOND } from "../../emulator/types.ts";
import { GuestFailure, HostTimeout } from "./failure.ts";

/** The host's clock is looked at this often, in instructions. */
const SLICE = 20_000_000;
/** Lets a dying kernel print its last words. */
const LAST_WORDS = 200_000;

export class Runner {
  private condition: (() => boolean) | undefined;
  private met = false;
  private failure: GuestFailure | undefined;
  private hostSeconds = Number.POSITIVE_INFINITY;
  private hostStart = 0;

  constructor(private readonly machine: Emulator) {}

  reset(): void {
    this.failure = undefined;
  }

  allowHostSeconds(seconds: number): void {
    this.hostSeconds = seconds;
    this.hostStart = performance.now();
  }

  /** From a hook: something has happened that the condition may be waiting for. */
  poll(): void {
    if (this.met || !this.condition?.()) return;
    this.met = true;
    this.machine.stop();
  }

  /** From a hook. The first failure stands until the next reset. */
  readonly fail = (failure: GuestFailure): void => {
    if (this.failure) return;
    this.failure = failure;
    this.machine.stop();
  };

  /** `stalled` means that nothing would happen however long it ran. */
  run(until: number, condition?: () => boolean): "met" | "time" | "stalled" {
    if (this.failure) throw this.failure;
    if (condition?.()) return "met";
    this.condition = condition;
    this.met = false;
    try {
      while (this.machine.now < until) {
        const outcome = this.machine.run(Math.min(until, this.machine.now + SLICE));
        if (outcome.reason === "finished")
          this.failure ??= new GuestFailure(
            "power-off",
            `The kernel switched the machine off, with code ${outcome.code}.`,
          );
        else if (this.failure) this.hearLastWords(this.failure);
        if (this.failure) throw this.failure;
        if (this.met) return "met";
        if (outcome.reason === "stalled") return "stalled";
        if (performance.now() - this.hostStart > this.hostSeconds * 1000)
          throw new HostTimeout(`The check was stopped after ${this.hostSeconds} seconds of this computer's time.`);
      }
      return "time";
    } finally {
      this.condition = undefined;
    }
  }

  private hearLastWords({ kind }: GuestFailure): void {
    this.condition = undefined;
    if (kind === "panic" || kind === "kernel-fault") this.machine.run(this.machine.now + LAST_WORDS);
  }
}

export function instructionsIn(seconds: number): number {
  return Math.ceil(seconds * INSTRUCTIONS_PER_SECOND);
}
