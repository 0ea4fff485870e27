/** Holds a whole build to its limits. Each is a total, so the verdict does not depend on the order of the work. */
import { BUILD_LIMITS, mebibytes, type ToolLimits } from "../limits.ts";
import { treeError } from "../problem.ts";
import type { BuildError } from "../types.ts";

export class Allowance {
  readonly limits: ToolLimits;
  private readonly deadline: number;
  private readonly passes = new Map<string, number>();
  private outputBytes = 0;
  private refusal?: BuildError;

  constructor(limits: ToolLimits) {
    this.limits = limits;
    this.deadline = performance.now() + limits.hostSeconds * 1000;
  }

  /** Throws once the whole build has been refused. */
  check(): void {
    if (this.refusal) throw this.refusal;
  }

  countOutput(bytes: Uint8Array): Uint8Array {
    this.outputBytes += bytes.length;
    if (this.outputBytes > this.limits.totalOutputBytes) {
      this.refusal ??= treeError(
        `The build passes the limit of ${mebibytes(this.limits.totalOutputBytes)} for all its output.`,
      );
    }
    this.check();
    return bytes;
  }

  /** The error for one file that passed a limit, such as "10 seconds of processor time". */
  passed(subject: string, limit: string): BuildError {
    const count = (this.passes.get(limit) ?? 0) + 1;
    this.passes.set(limit, count);
    if (count >= BUILD_LIMITS.filesPastLimit) {
      this.refusal ??= treeError(`At least ${count} files each pass the limit of ${limit}, so the build was given up.`);
    }
    return treeError(`${subject}: building it passes the limit of ${limit}.`);
  }

  /** In milliseconds. Throws when there are none. */
  timeLeft(): number {
    const left = this.deadline - performance.now();
    if (left <= 0) throw this.outOfTime();
    return left;
  }

  /** Not a `BuildError`, since a slow host is not the student's fault. */
  outOfTime(): Error {
    return new Error(`The build passed the limit of ${this.limits.hostSeconds} seconds of host time.`);
  }
}
