/** The `autograde` command: runs the program and turns whatever happens into an exit code and a plain message. */
import { CommanderError } from "commander";
import { messageOf, SetupError, SubmissionError } from "../errors.ts";
import { EXIT } from "./exit-code.ts";
import { runProgram } from "./program.ts";
import { flush, say } from "./terminal.ts";

function explain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.fullMarks : EXIT.usage;
  if (error instanceof SetupError || error instanceof SubmissionError || isFileError(error)) {
    say(`autograde: ${messageOf(error)}`);
    return error instanceof SubmissionError ? EXIT.pointsLost : EXIT.usage;
  }
  say(`autograde: the grader itself failed, which is nobody's grade: ${messageOf(error)}`);
  const stack = error instanceof Error ? error.stack : undefined;
  say(process.env.AUTOGRADE_DEBUG && stack ? stack : "Set AUTOGRADE_DEBUG=1 to see where.");
  return EXIT.graderFailed;
}

/** The host refused a file operation: a missing folder, a permission, a full disk. */
function isFileError(error: unknown): boolean {
  const codes = [
    "ENOENT",
    "ENOTDIR",
    "EISDIR",
    "EEXIST",
    "EACCES",
    "EPERM",
    "EROFS",
    "ENOSPC",
    "ELOOP",
    "ENAMETOOLONG",
  ];
  return error instanceof Error && codes.includes((error as NodeJS.ErrnoException).code ?? "");
}

// A reader that has seen enough, such as `head`, is no error. Commands set the exit code before they print.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  process.exit(error.code === "EPIPE" ? process.exitCode : explain(error));
});
process.stderr.on("error", () => {});
process.on("uncaughtException", (error) => process.exit(explain(error)));

try {
  await runProgram(process.argv.slice(2));
} catch (error) {
  process.exitCode = explain(error);
}
await flush();
process.exit();
