/** A bound on the work and memory that one file's debug information may cost, however its parts refer to each other. */
import { MalformedElfError } from "../cursor.ts";

/** A step is about one field read or eight bytes kept. */
const STEPS = 8_000_000;
/** The cost of keeping a small object. */
export const OBJECT = 12;

export class Budget {
  private left = STEPS;

  get spent(): boolean {
    return this.left < 0;
  }

  spend(steps: number): void {
    this.left -= steps;
    if (this.spent) throw new MalformedElfError("The debug information is too large to read.");
  }
}
