/** Bounds the evaluation of a Makefile, usys.pl or linker script, each of which can loop or double a string for ever. */
import { BUILD_LIMITS } from "./limits.ts";
import { type Place, treeError } from "./problem.ts";

/** What a step costs besides its characters. */
const STEP_COST = 20;

export class Budget {
  /** The line that is being evaluated. */
  place: Place;
  private left = BUILD_LIMITS.evaluationWork;
  private depth = 0;

  constructor(file: string) {
    this.place = { file, line: 1 };
  }

  get isSpent(): boolean {
    return this.left < 0;
  }

  spend(characters: number): void {
    this.left -= characters + STEP_COST;
    if (this.isSpent) this.fail(`evaluating this passes the limit of ${BUILD_LIMITS.evaluationWork} characters.`);
  }

  /** Starts on a whole text, which is refused when it is longer than `limit`. */
  open(text: string, place: Place, limit = BUILD_LIMITS.scriptCharacters): void {
    this.place = place;
    if (text.length > limit) this.fail(`the text passes the limit of ${limit} characters.`);
    this.spend(text.length);
  }

  nested<T>(work: () => T): T {
    if (this.depth >= BUILD_LIMITS.evaluationDepth) {
      this.fail(`this refers to itself, or nests deeper than the limit of ${BUILD_LIMITS.evaluationDepth}.`);
    }
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }

  fail(message: string, missing: string[] = []): never {
    throw treeError(message, this.place, missing);
  }
}
