/** Makes and joins the errors that a tree is to blame for. */
import type { SourceLocation } from "../result.ts";
import { BuildError } from "./types.ts";

const MAX_LINES = 20;
const MAX_LINE_LENGTH = 400;

export interface Place {
  file: string;
  line: number;
}

export function treeError(message: string, place?: Place, missing: string[] = []): BuildError {
  return new BuildError({
    message: shorten(place ? `${place.file}:${place.line}: ${message}` : message),
    locations: place ? [{ file: place.file, line: place.line, label: shorten(message) }] : [],
    missing,
  });
}

/** One error that says `heading` and then what each of the others says. */
export function joinErrors(heading: string, errors: BuildError[]): BuildError {
  const lines = [...new Set(errors.flatMap((error) => error.message.split("\n")))];
  const more = lines.length > MAX_LINES ? [`... and ${lines.length - MAX_LINES} more lines`] : [];
  const locations = new Map<string, SourceLocation>();
  for (const location of errors.flatMap((error) => error.problem.locations)) {
    locations.set(JSON.stringify(location), location);
  }
  return new BuildError({
    message: [heading, ...lines.slice(0, MAX_LINES), ...more].filter(Boolean).join("\n"),
    locations: [...locations.values()].slice(0, MAX_LINES),
    missing: [...new Set(errors.flatMap((error) => error.problem.missing))],
  });
}

export function shorten(text: string, length = MAX_LINE_LENGTH): string {
  return text.length > length ? `${text.slice(0, length)}...` : text;
}

/** The result, or the `BuildError` that was thrown. Any other error goes on. */
export function attempt<T>(work: () => T): T | BuildError {
  try {
    return work();
  } catch (error) {
    return keepBuildError(error);
  }
}

export function keepBuildError(error: unknown): BuildError {
  if (error instanceof BuildError) return error;
  throw error;
}

/** All the results, or all the errors as one, in an order that does not depend on which came first. */
export function allOrThrow<T>(results: (T | BuildError)[]): T[] {
  const errors = results.filter((result) => result instanceof BuildError);
  if (errors.length > 0) throw joinErrors("", errors);
  return results as T[];
}
