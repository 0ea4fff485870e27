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

const DUPLICATE = "Duplicate: ";

/** Notes by submission name, for those that staff have to choose between. All are still graded. */
export function duplicateNotes(entries: readonly Entry[]): Map<string, string[]> {
  const notes = entries.map((entry): [string, string[]] => [
    entry.name,
    entries.flatMap((other) => (other === entry ? [] : clash(entry, other).map((note) => DUPLICATE + note))),
  ]);
  return new Map(notes.filter(([, list]) => list.length > 0));
}

/**
 * The results with the notes on duplicates made afresh. A result may know students that its name does not tell, from
 * the folder inside its archive, so more may come to light than `everyone` shows, and more again when shards are merged.
 */
export function flagDuplicates(results: readonly Result[], everyone: readonly Entry[]): Result[] {
  const entries = new Map(everyone.map((entry) => [entry.name, entry]));
  for (const { submission: name, students } of results) entries.set(name, { ...entries.get(name), name, students });
  const duplicates = duplicateNotes([...entries.values()].sort((a, b) => compareNames(a.name, b.name)));
  return results.map((result) => ({
    ...result,
    notes: [
      ...result.notes.filter((note) => !note.startsWith(DUPLICATE)),
      ...(duplicates.get(result.submission) ?? []),
    ],
  }));
}

export function withNotes(result: Result, notes: readonly string[] = []): Result {
  return { ...result, notes: [...result.notes, ...notes] };
}

function clash(entry: Entry, other: Entry): string[] {
  const shared = entry.students.filter((id) => other.students.includes(id));
  if (shared.length === 0) {
    const sameUploader = entry.uploader !== undefined && entry.uploader === other.uploader;
    return sameUploader ? [`the same account also uploaded ${other.name}.`] : [];
  }
  if (shared.length === entry.students.length && shared.length === other.students.length) {
    return [`the same group also sent ${other.name}.`];
  }
  return [`${shared.join(" and ")} ${shared.length === 1 ? "is" : "are"} also in another group, ${other.name}.`];
}
