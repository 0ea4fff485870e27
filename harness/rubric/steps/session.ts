/** What one list of steps has done so far: the command that it last typed, how far it has read, and its numbers. */
import type { Command, Guest } from "../../guest/types.ts";
import { OBSERVATIONS } from "./observations.ts";
import { PLACEHOLDER } from "./review.ts";
import type { Step } from "./schema.ts";

/** This kernel does not show an observation, so a person must judge. */
export class Unobservable extends Error {}

export class Session {
  readonly numbers = new Map<string, number>();
  private current?: Command;
  private read = { output: 0, console: 0 };

  constructor(
    readonly guest: Guest,
    seed: number,
  ) {
    this.numbers.set("seed", seed);
  }

  get command(): Command {
    if (!this.current) throw new Error("No command has been typed.");
    return this.current;
  }

  start(line: string): void {
    this.current = this.guest.start(this.fill(line));
    this.read = { output: 0, console: 0 };
  }

  fill(text: string): string {
    return text.replace(PLACEHOLDER, (_whole, name: string) => String(this.numbers.get(name)));
  }

  finish(within?: number): void {
    const { command } = this;
    this.guest.waitFor(`\`${command.line}\` to finish`, () => command.finished, within);
  }

  /** A kept number, or else an observation made now. Undefined for a number whose `capture` found nothing. */
  value(name: string): number | undefined {
    if (!Object.hasOwn(OBSERVATIONS, name)) return this.numbers.get(name);
    const value = OBSERVATIONS[name](this.guest, this.current);
    if (value === undefined) throw new Unobservable(`\`${name}\` cannot be observed: no list of free pages was found.`);
    return value;
  }

  /**
   * Runs until the command prints a match or finishes, and reads past the match. With `wholeLines`, a line counts only
   * once it has ended, since the digits of a number arrive one at a time.
   */
  find(what: string, pattern: RegExp, step: Step, wholeLines: boolean): RegExpExecArray | undefined {
    const { command, guest } = this;
    const stream = step.in ?? "output";
    let searched = -1;
    let found: RegExpExecArray | undefined;
    const search = (): boolean => {
      const text = command[stream];
      const end = wholeLines && !command.finished ? text.lastIndexOf("\n") + 1 : text.length;
      if (end !== searched) {
        searched = end;
        pattern.lastIndex = this.read[stream];
        found = pattern.exec(text.slice(0, end)) ?? undefined;
      }
      return found !== undefined || command.finished;
    };
    guest.waitFor(`\`${command.line}\` to print ${what}`, search, step.within);
    if (found) this.read[stream] = found.index + found[0].length;
    return found;
  }
}
