/** GitHub Actions workflow commands that put failures on the lines that they point to. */
import { posix } from "node:path";
import type { Result, SourceLocation } from "../../result.ts";
import { defuseCommands, oneLine, printable, shorten } from "../plain-text.ts";
import { checksOf, checkTally, hasFailed, isAdvice, isOpen, scoreText } from "../scores.ts";
import { forStudents } from "../visibility.ts";
import { checkText, classAttention, STATUS_HEADLINES, statusExplanation } from "../wording.ts";

/** GitHub's limits: annotations of one level in a step, and the characters of one. */
const PER_LEVEL = 10;
const ANNOTATION_LENGTH = 4096;
const TITLE_LENGTH = 200;
const PATH_LENGTH = 400;

const LEVELS = ["error", "warning", "notice"] as const;

interface Annotation {
  level: (typeof LEVELS)[number];
  title: string;
  message: string;
  location?: SourceLocation;
}

/**
 * Lines for the job's log, without hidden checks; empty when there is nothing to say. `pathPrefix` is the way from the
 * repository's root to the kernel's tree. A class gets warnings on what needs attention, since its files are not the
 * repository's.
 */
export function githubAnnotations(results: readonly Result[], pathPrefix = ""): string {
  const shown = results.map(forStudents);
  const all = shown.length === 1 ? submissionAnnotations(shown[0]) : classAnnotations(shown);
  return LEVELS.flatMap((level) => all.filter((annotation) => annotation.level === level).slice(0, PER_LEVEL))
    .map((annotation) => `${command(annotation, pathPrefix)}\n`)
    .join("");
}

function submissionAnnotations(result: Result): Annotation[] {
  if (result.status !== "graded") {
    const title = STATUS_HEADLINES[result.status];
    const [first, ...rest] = result.locations ?? [];
    return [
      { level: "error", title, message: statusExplanation(result).join("\n"), location: first },
      ...rest.map((location): Annotation => ({ level: "error", title, message: location.label ?? title, location })),
    ];
  }
  // The costliest come first, as those past the limit are dropped.
  return checksOf(result.rubrics)
    .filter(({ check }) => hasFailed(check) || isOpen(check))
    .sort((a, b) => b.check.maxScore - b.check.score - (a.check.maxScore - a.check.score))
    .map(({ name, check }) => ({
      level: isAdvice(check) ? "notice" : isOpen(check) ? "warning" : "error",
      title: `${check.status} ${name} (${scoreText(checkTally(check))})`,
      message: checkText(check),
      location: check.locations?.[0],
    }));
}

function classAnnotations(results: readonly Result[]): Annotation[] {
  return classAttention(results).flatMap((items, index): Annotation[] =>
    items.length === 0 ? [] : [{ level: "warning", title: results[index].submission, message: items.join("\n") }],
  );
}

function command({ level, title, message, location }: Annotation, pathPrefix: string): string {
  const properties = Object.entries({ ...place(location, pathPrefix), title: shorten(oneLine(title), TITLE_LENGTH) })
    .map(([key, value]) => `${key}=${encode(defuseCommands(oneLine(String(value))), /[%:,]/g)}`)
    .join(",");
  const head = `::${level} ${properties}::`;
  // The runner prints the decoded message into the log as well, so its own lines are defused too.
  const data = encode(defuseCommands(printable(message)), /[%\n]/g);
  return head + shorten(data, ANNOTATION_LENGTH - head.length).replace(/%.?\.\.\.$/, "...");
}

function place(location: SourceLocation | undefined, pathPrefix: string): Record<string, string | number> {
  if (!location) return {};
  const file = posix.join(pathPrefix.replaceAll("\\", "/"), location.file);
  if (file.startsWith("../") || oneLine(file).length > PATH_LENGTH) return {};
  return { file, line: location.line, ...(location.column !== undefined && { col: location.column }) };
}

function encode(text: string, reserved: RegExp): string {
  return text.replace(reserved, (character) => encodeURIComponent(character));
}
