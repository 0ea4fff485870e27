/** How a check is written in TypeScript. A rubric names it by its file and export. */
import type { Build, ProgramInfo } from "../build/types.ts";
import type { Guest } from "../guest/types.ts";
import type { Evidence, SourceLocation } from "../result.ts";
import type { Submission } from "../submission/types.ts";

export interface CheckContext {
  readonly submission: Submission;
  readonly seed: number;
  /** The rubric's `with` mapping. */
  readonly options: Readonly<Record<string, unknown>>;
  /** Adds a note to the result, once however often it is given. A withheld check's notes join its message instead. */
  note(text: string): void;
}

export interface GuestCheckContext extends CheckContext {
  /** At its first prompt. */
  readonly guest: Guest;
  readonly build: Build;
  /**
   * Runs `measure` once for each submission, however many checks ask, on a freshly reset guest, and resets the guest
   * afterwards. What it returns or throws, and its transcript, reach every check that asks. `measure` is known by its
   * identity, so define it at the top of a file. It is not async and sees no `options`, and checks share it only when
   * their machine settings and limits are equal.
   */
  shared<T>(measure: (context: GuestCheckContext) => T): T;
}

export type Verdict = (
  | { status: "pass" | "fail" | "review" | "skipped" }
  /** `credit` is the share of the points, above 0 and below 1. */
  | { status: "partial"; credit: number }
) & {
  /** What was done, what was expected and what was seen. */
  message: string;
  /** In place of the rubric's own. */
  hint?: string;
  locations?: SourceLocation[];
  evidence?: Evidence[];
};

/** Needs a running kernel. A `GuestFailure` that it lets through fails it; any other exception is an `error`. */
export interface GuestCheck {
  kind: "guest";
  /** Which of the tree's programs it runs, besides `init` and the shell. */
  programs?: (program: ProgramInfo, submission: Submission) => boolean;
  run(context: GuestCheckContext): Verdict | Promise<Verdict>;
}

/** Looks at the submission alone, so it is judged even when the build fails. */
export interface SubmissionCheck {
  kind: "submission";
  run(context: CheckContext): Verdict | Promise<Verdict>;
}

export type Check = GuestCheck | SubmissionCheck;
