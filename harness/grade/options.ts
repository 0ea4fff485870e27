import type { LoadOptions } from "../submission/types.ts";

/** Everything that decides a grade besides the submission. Plain data, so that it can be sent to a worker. */
export interface GradeOptions extends LoadOptions {
  /** A bundled name or a YAML file. Default `os-p3`. */
  assignment?: string;
  /** Rubrics and `rubric/check`s to run; default all that do not wait for a request. */
  only?: string[];
  /** Points by `rubric/check`, in place of the assignment's own. */
  points?: Record<string, number>;
  /** Default 1. */
  seed?: number;
  build?: "read" | "make";
  /** How many compilers may run at once. */
  parallelism?: number;
  /** False runs the interpreter alone. */
  translate?: boolean;
  /** Host seconds that one check may take. Past it, the check's status is `error`. */
  hostSeconds?: number;
  /** The command that grades this submission, to which `--only` and `--seed` are added in `repeat`. */
  command?: string;
}

export type Progress =
  { stage: "read" | "build" | "boot" } | { stage: "check"; id: string; done: number; total: number };

export const DEFAULT_SEED = 1;
