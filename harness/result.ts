/** What grading produces, and all that reports see. It is plain JSON; only `timing` differs between two runs. */

export const RESULT_SCHEMA = 1;

export interface ResultDocument {
  schema: typeof RESULT_SCHEMA;
  results: Result[];
}

export type ResultStatus = "graded" | "build-failed" | "rejected" | "error";
export type CheckStatus = "pass" | "partial" | "fail" | "skipped" | "review" | "error";
export type Visibility = "visible" | "hidden" | "after_due_date" | "after_published";

export interface Result {
  /** The archive's, folder's or patch's own name. */
  submission: string;
  students: string[];
  status: ResultStatus;
  score: number;
  maxScore: number;
  seed: number;
  notes: string[];
  /** Every selected rubric, whatever the status: what could not run is `skipped`, or `error` when we failed. */
  rubrics: RubricResult[];
  assignment: string;
  /** Why the status is not `graded`. */
  message?: string;
  /** The compiler's errors, when the build failed. */
  locations?: SourceLocation[];
  /** The base, with the revision that was used. */
  base?: string;
  compiler?: string;
  /** The submission against its base, as a unified diff, cut at a limit. */
  diff?: string;
  /** Host milliseconds, by stage. */
  timing?: Record<string, number>;
}

export interface RubricResult {
  id: string;
  title: string;
  score: number;
  maxScore: number;
  checks: CheckResult[];
}

export interface CheckResult {
  id: string;
  title: string;
  status: CheckStatus;
  score: number;
  /** 0 for advice, which never changes the score or the exit code. */
  maxScore: number;
  /** What was done, expected and seen. It may have several lines. */
  message: string;
  visibility: Visibility;
  hint?: string;
  /** The command that repeats this check alone. */
  repeat?: string;
  /** Where to look, most telling first. */
  locations?: SourceLocation[];
  /** The console during the check, cut at a limit. */
  transcript?: string;
  evidence?: Evidence[];
  /** Present when staff changed the verdict; holds the one that it replaced. */
  override?: { reason: string; status: CheckStatus; score: number };
}

export interface SourceLocation {
  /** Relative to the tree's root. */
  file: string;
  line: number;
  column?: number;
  /** The function, or the compiler's message. */
  label?: string;
}

export type Evidence = PagesEvidence | TopEvidence;

/** Processes' pages against physical frames, at successive moments. */
export interface PagesEvidence {
  kind: "pages";
  moments: {
    /** Such as "after fork" or "after the child's store to 0x5000". */
    title: string;
    processes: {
      name: string;
      /** `flags` reads like "VRU + bit 9". A page with no `frame` is not mapped. */
      pages: { address: number; frame?: number; flags: string; writable: boolean }[];
    }[];
  }[];
}

/** One run of a process monitor: the screen, how it was read, and what was true at the time. */
export interface TopEvidence {
  kind: "top";
  /** Completes "while ...", such as "one process held 40% of memory". */
  load: string;
  command: string;
  screen: string;
  figures: { name: string; shown: string | null; actual: string }[];
}
