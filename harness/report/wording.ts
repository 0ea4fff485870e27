/** The sentences that several formats share. They are raw: each format makes them safe in its own way. */
import { sum } from "../points.ts";
import type { CheckResult, Result, ResultStatus, SourceLocation } from "../result.ts";
import { checksOf, hasFailed, isAdvice, isOpen, type NamedCheck } from "./scores.ts";

export const STATUS_HEADLINES: Record<ResultStatus, string> = {
  graded: "Graded.",
  "build-failed": "The submission does not build.",
  rejected: "The submission could not be read.",
  error: "The grader failed. This is not the student's fault, and no grade was given.",
};

const OPEN_SENTENCES = {
  review: "A person must look at this check. Its points are not lost.",
  error: "The grader failed on this check. Its points are not lost.",
};

/** The most locations that are listed for one check or build. */
const LOCATION_LIMIT = 8;

export function placeText({ file, line, column }: SourceLocation): string {
  return column === undefined ? `${file}:${line}` : `${file}:${line}:${column}`;
}

/** The locations that `message` does not already give, one a line. */
export function locationLines(locations: readonly SourceLocation[] = [], message = ""): string[] {
  return locations
    .filter(
      ({ file, line }) =>
        !message
          .split(`${file}:${line}`)
          .slice(1)
          .some((rest) => !/^\d/.test(rest)),
    )
    .slice(0, LOCATION_LIMIT)
    .map((location) => `At ${placeText(location)}${location.label ? ` (${location.label})` : ""}`);
}

export function overrideText({ override, maxScore }: CheckResult): string | undefined {
  if (!override) return undefined;
  const wasOpen = override.status === "review" || override.status === "error";
  const before = wasOpen ? override.status : `${override.status}, ${override.score}/${maxScore}`;
  return `Set by staff (was ${before}): ${override.reason}`;
}

export function overrideLines(result: Result): string[] {
  return checksOf(result.rubrics).flatMap(({ name, check }) =>
    check.override ? [`${name}: ${overrideText(check)}`] : [],
  );
}

/** All that a student is told about a check, one paragraph an item, without the command that repeats it. */
export function explanation(check: CheckResult): string[] {
  const failing = check.status !== "pass";
  return [
    overrideText(check),
    check.message,
    isOpen(check) && !isAdvice(check) && OPEN_SENTENCES[check.status as keyof typeof OPEN_SENTENCES],
    ...(failing ? locationLines(check.locations, check.message) : []),
    hintText(check),
  ].filter((item): item is string => Boolean(item));
}

export function hintText(check: CheckResult): string | undefined {
  return hasFailed(check) && check.hint ? `Hint: ${check.hint}` : undefined;
}

export function repeatText(check: CheckResult): string | undefined {
  return check.repeat && check.status !== "pass" && check.status !== "skipped" ? `Repeat: ${check.repeat}` : undefined;
}

/** `explanation` and `repeatText` as one text. */
export function checkText(check: CheckResult): string {
  return [...explanation(check), repeatText(check)].filter(Boolean).join("\n");
}

/** Why a result is not `graded`, one paragraph an item; nothing when it is. */
export function statusExplanation(result: Result): string[] {
  if (result.status === "graded") return [];
  const message = result.message ? [result.message] : [];
  return [STATUS_HEADLINES[result.status], ...message, ...locationLines(result.locations, result.message)];
}

export function firstLine(text: string): string {
  return text.trim().split("\n", 1)[0];
}

/** What staff have to look at before this grade can stand. */
function attention(result: Result): string[] {
  const cause = locationLines(result.locations)[0] ?? firstLine(result.message ?? "");
  const status = result.status === "graded" ? [] : [cause ? `${result.status}: ${cause}` : result.status];
  const open = result.status === "error" ? [] : checksOf(result.rubrics).filter(({ check }) => isOpen(check));
  return [
    ...status,
    ...open.map(({ name, check }) => `${check.status}: ${name}${isAdvice(check) ? " (advice)" : ""}`),
    ...(result.students.length === 0 ? ["no student id was found"] : []),
  ];
}

/** `attention` for each result of a class, with the ids that several submissions claim. */
export function classAttention(results: readonly Result[]): string[][] {
  const claims = new Map<string, number>();
  for (const id of results.flatMap((result) => [...new Set(result.students)]))
    claims.set(id, (claims.get(id) ?? 0) + 1);
  return results.map((result) => [
    ...attention(result),
    ...result.students.filter((id) => claims.get(id) !== 1).map((id) => `${id} is in ${claims.get(id)} submissions`),
  ]);
}

/**
 * The failure to mend first: the one that holds back the most points, counting the checks that were skipped for want
 * of it. Among equals, the earliest. There is none while the submission cannot be read or built.
 */
export function fixFirst(result: Result): (NamedCheck & { points: number }) | undefined {
  if (result.status !== "graded") return undefined;
  const checks = checksOf(result.rubrics);
  const skipped = checks.filter(({ check }) => check.status === "skipped");
  return checks
    .filter(({ check }) => hasFailed(check) && !check.override)
    .map((failure) => {
      const held = new Set([failure]);
      for (const { name } of held) for (const each of skipped) if (mentions(each.check.message, name)) held.add(each);
      return { ...failure, points: sum([...held].map(({ check }) => check.maxScore - check.score)) };
    })
    .filter(({ points }) => points > 0)
    .sort((a, b) => b.points - a.points)[0];
}

/** Whether `text` holds `name` as a whole, and not as part of a longer id or word. */
export function mentions(text: string, name: string): boolean {
  const literal = name.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
  return name !== "" && new RegExp(`(?<![\\w-])${literal}(?![\\w-])`, "i").test(text);
}
