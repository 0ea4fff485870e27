/** The class as a whole: the order of its submissions, and those that claim the same students. */
import type { Result } from "../result.ts";

export interface Entry {
  name: string;
  students: string[];
  /** Who sent it, by the course site's own id. */
  uploader?: string;
}

/** By code unit, so that machines with different locales agree on it. */
export function compareNames(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

/** Notes by submission name, for those that staff have to choose between. All are still graded. */
export function duplicateNotes(entries: readonly Entry[]): Map<string, string[]> {
  const notes = entries.map((entry): [string, string[]] => [
    entry.name,
    entries.flatMap((other) => (other === entry ? [] : clash(entry, other))),
  ]);
  return new Map(notes.filter(([, list]) => list.length > 0));
}

export function withNotes(result: Result, notes: readonly string[] = []): Result {
  return { ...result, notes: [...result.notes, ...notes] };
}

function clash(entry: Entry, other: Entry): string[] {
  const shared = entry.students.filter((id) => other.students.includes(id));
  if (shared.length === 0) {
    const sameUploader = entry.uploader !== undefined && entry.uploader === other.uploader;
    return sameUploader ? [`Duplicate: the same account also uploaded ${other.name}.`] : [];
  }
  if (shared.length === entry.students.length && shared.length === other.students.length) {
    return [`Duplicate: the same group also sent ${other.name}.`];
  }
  return [
    `Duplicate: ${shared.join(" and ")} ${shared.length === 1 ? "is" : "are"} also in another group, ${other.name}.`,
  ];
}
