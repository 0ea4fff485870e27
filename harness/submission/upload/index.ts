/** Opens what was handed in: lists it, opens the archives inside it, and settles its links. */
import { SubmissionError } from "../../errors.ts";
import { isMakefile, kindOf, withoutArchiveExtension } from "../kinds.ts";
import { backboneFolders } from "../layout/roots.ts";
import { Budget, BudgetError, MAX_NESTING } from "../limits.ts";
import { byPath, confine, folderOf, foldersAbove, joinPath, nameOf } from "../paths.ts";
import { noteOn } from "../wording.ts";
import { Archives } from "./archive.ts";
import type { Entry } from "./entry.ts";
import { type Located, locate } from "./locate.ts";

export interface Upload extends Located {
  notes: string[];
}

/** The entries come sorted and without litter, and can be read until `use` has finished. */
export function withUpload<T>(path: string, use: (upload: Upload) => Promise<T>): Promise<T> {
  return Archives.during(async (archives) => {
    const budget = new Budget();
    const located = await locate(path, archives, budget);
    const notes: string[] = [];
    const room = located.form === "archive" ? MAX_NESTING - 1 : MAX_NESTING;
    const entries = await expand(located.entries, { archives, budget, notes }, room);
    const escaping = entries.filter(({ escapes }) => escapes).map(({ path }) => path);
    notes.push(...noteOn("Paths that led out of the archive were read as lying inside it", escaping));
    return use({ ...located, entries: entries.sort(byPath), notes });
  });
}

function isWork({ path }: Entry): boolean {
  return ["source", "patch"].includes(kindOf(path));
}

interface Context {
  archives: Archives;
  budget: Budget;
  notes: string[];
}

async function expand(listed: Entry[], context: Context, room: number): Promise<Entry[]> {
  const entries = settleLinks(
    listed.filter(({ path }) => kindOf(path) !== "litter"),
    context.notes,
  ).sort(byPath);
  // An archive inside a checkout is a backup, or an earlier `pack`.
  const paths = entries.map(({ path }) => path);
  const backbones = backboneFolders(paths);
  const checkouts = new Set(
    paths
      .filter(isMakefile)
      .map(folderOf)
      .filter((folder) => backbones.has(folder)),
  );
  const isInner = ({ path }: Entry): boolean =>
    kindOf(path) === "archive" && !foldersAbove(path).some((folder) => checkouts.has(folder));

  const all = entries.filter((entry) => !isInner(entry));
  const failures: SubmissionError[] = [];
  for (const archive of entries.filter(isInner)) {
    const inner = await openInner(archive, context, room).catch((error) => {
      if (!(error instanceof SubmissionError) || error instanceof BudgetError) throw error;
      failures.push(error);
      return [];
    });
    if (inner.some(isWork)) context.notes.push(`The archive ${archive.path} inside it was opened too.`);
    for (const entry of inner.some(isWork) ? inner : [archive]) all.push(entry);
  }
  // A report in a RAR file does not spoil the sources beside it.
  if (failures.length > 0 && !all.some(isWork)) throw failures[0];
  context.notes.push(
    ...noteOn(
      "Inner archives were left out",
      failures.map(({ message }) => message.split(". ")[0].replace(/\.$/, "")),
    ),
  );
  return all;
}

async function openInner(archive: Entry, context: Context, room: number): Promise<Entry[]> {
  if (room === 0) throw new SubmissionError(`Archives lie inside each other more than ${MAX_NESTING} deep.`);
  context.budget.spend("innerArchives", 1);
  context.budget.admitArchive(archive.size);
  const listed = await context.archives.list(await archive.read(), nameOf(archive.path), context.budget);
  const folder = withoutArchiveExtension(archive.path);
  const inner = await expand(listed ?? [], context, room - 1);
  return inner.map((entry) => ({ ...entry, path: joinPath(folder, entry.path), depth: (entry.depth ?? 0) + 1 }));
}

/** A link to another file of the same upload stands for that file. Any other is left out. */
function settleLinks(entries: Entry[], notes: string[]): Entry[] {
  const files = new Map(entries.filter(({ link }) => link === undefined).map((entry) => [entry.path, entry]));
  const dropped: string[] = [];
  const settled = entries.flatMap((entry) => {
    if (entry.link === undefined) return [entry];
    const target = confine(joinPath(folderOf(entry.path), entry.link));
    const file = target.escapes || /^([a-z]:)?[/\\]/i.test(entry.link) ? undefined : files.get(target.path);
    if (!file) dropped.push(entry.path);
    return file ? [{ ...file, path: entry.path }] : [];
  });
  notes.push(...noteOn("Links that lead to no file of the submission were left out", dropped.sort()));
  return settled;
}
