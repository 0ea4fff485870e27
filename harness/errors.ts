/** Whose fault a problem is decides the exit code and the result's status. Any other error is the grader's own. */

/** The command line, the configuration, a rubric or the host is wrong. Exit code 2; nobody is graded. */
export class SetupError extends Error {
  override readonly name = "SetupError";
}

/** The set-up is wrong for one submission alone. In a class, that one's status is `error` and the rest are graded. */
export class OwnSetupError extends SetupError {}

/** A submission cannot be read, or is past a limit. Its status is `rejected`. */
export class SubmissionError extends Error {
  override readonly name = "SubmissionError";
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
