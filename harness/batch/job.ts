/** One submission's work: grade it, unless the result that is already stored was made from the very same inputs. */
import { grade, gradeSubmission } from "../grade/index.ts";
import type { GradeOptions, Progress } from "../grade/options.ts";
import type { Result } from "../result.ts";
import { loadSubmission } from "../submission/index.ts";
import { submissionFingerprint } from "./fingerprint.ts";

/** Plain data, so that it can be sent to a worker. */
export interface Task {
  path: string;
  options: GradeOptions;
  /** Present when results are stored: the run's fingerprint, and that of this submission's stored result. */
  resume?: { run: string; stored?: string };
}

export interface Outcome {
  /** Absent when the stored result still holds. */
  result?: Result;
  fingerprint?: string;
}

export async function runTask(task: Task, onProgress?: (progress: Progress) => void): Promise<Outcome> {
  const { path, options, resume } = task;
  // One that does not load has no fingerprint, and `grade` says why each time.
  const submission = resume && (await loadSubmission(path, options).catch(() => undefined));
  if (!submission) return { result: await grade(path, options, onProgress) };

  const fingerprint = submissionFingerprint(resume.run, submission, options);
  if (fingerprint === resume.stored) return { fingerprint };
  return { fingerprint, result: await gradeSubmission(submission, options, onProgress) };
}
