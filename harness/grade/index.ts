/**
 * Grades one submission: read it, build it, boot it, run the checks. What is wrong with the submission, and what goes
 * wrong in the grader, is told in the result. Only a `SetupError` is thrown.
 */
import { basename, resolve } from "node:path";
import { SetupError, SubmissionError } from "../errors.ts";
import type { Result } from "../result.ts";
import type { Submission } from "../submission/types.ts";
import { defaultCommand } from "./command.ts";
import type { GradeOptions, Progress } from "./options.ts";
import { type Plan, readPlan } from "./plan.ts";
import { ourFailure, ungraded } from "./result.ts";
import { Stopwatch } from "./stopwatch.ts";

type Listener = (progress: Progress) => void;

export async function grade(path: string, given: GradeOptions = {}, onProgress?: Listener): Promise<Result> {
  const options = { ...given, command: given.command ?? defaultCommand(path, given) };
  const watch = new Stopwatch();
  onProgress?.({ stage: "read" });
  const [planned, loaded] = await watch.time("read", () =>
    Promise.allSettled([
      readPlan(options),
      import("../submission/index.ts").then((m) => m.loadSubmission(path, options)),
    ]),
  );
  // A wrong rubric comes first, since it is wrong for everyone.
  if (planned.status === "rejected") throw planned.reason;
  if (loaded.status === "fulfilled") return judge(planned.value, loaded.value, options, watch, onProgress);

  const { reason } = loaded;
  if (reason instanceof SetupError) throw reason;
  const subject = await unread(path, options);
  if (reason instanceof SubmissionError) return ungraded(planned.value, subject, options, "rejected", reason.message);
  return ungraded(planned.value, subject, options, "error", ourFailure(reason));
}

/** `grade`, for a submission that is already loaded. */
export async function gradeSubmission(
  submission: Submission,
  given: GradeOptions = {},
  onProgress?: Listener,
): Promise<Result> {
  const options = { ...given, command: given.command ?? defaultCommand(submission.name, given) };
  const watch = new Stopwatch();
  return judge(await watch.time("read", () => readPlan(options)), submission, options, watch, onProgress);
}

/** The result of a job that was lost. The submission is not opened, since it may be what ended the job. */
export async function errorResult(path: string, options: GradeOptions, message: string): Promise<Result> {
  return ungraded(await readPlan(options), await unread(path, options), options, "error", message);
}

/** A hash of the assignment's files. Throws the `SetupError` that grading with these options would. */
export async function assignmentFingerprint(options: GradeOptions): Promise<string> {
  const [{ assignment }, { hashAssignment }] = await Promise.all([readPlan(options), import("../rubric/files.ts")]);
  return hashAssignment(assignment);
}

async function judge(
  plan: Plan,
  submission: Submission,
  options: GradeOptions,
  watch: Stopwatch,
  onProgress: Listener = () => {},
): Promise<Result> {
  try {
    const { runPlan } = await import("./run.ts");
    return { ...(await runPlan(plan, submission, options, watch, onProgress)), timing: watch.laps() };
  } catch (error) {
    if (error instanceof SetupError) throw error;
    const { name, students, packing } = submission;
    return ungraded(plan, { name, students, isArchive: packing !== undefined }, options, "error", ourFailure(error));
  }
}

/** What the path alone tells. */
async function unread(path: string, options: GradeOptions): Promise<Parameters<typeof ungraded>[1]> {
  const [{ isArchiveName, studentIds }, { stat }] = await Promise.all([
    import("../submission/index.ts"),
    import("node:fs/promises"),
  ]);
  const name = options.name ?? basename(resolve(path));
  // A member of a class's download is no file on the host.
  const found = await stat(path).catch(() => undefined);
  const isArchive = found ? found.isFile() && !/\.(patch|diff|mbox)$/i.test(path) : isArchiveName(path);
  const students = options.students ?? studentIds(name);
  return { name, students, isArchive };
}
