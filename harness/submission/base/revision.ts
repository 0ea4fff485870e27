/**
 * Chooses the commit that a submission descends from, by its text alone: it need not have a history of its own, and
 * one that it has is not believed. Each of a commit's lines counts for it if the student's file still has the line,
 * and three times against it if not, so that a solution in the history is not taken for the starter.
 */
import { SubmissionError } from "../../errors.ts";
import { decodeText } from "../../text.ts";
import type { Contents, TextFile } from "../contents.ts";
import { linesOf } from "../layout/likeness.ts";
import { groupBy, nameOf } from "../paths.ts";
import { type Git, readObjects } from "./git.ts";
import type { Commit } from "./history.ts";

const LOST_LINE_WEIGHT = 3;
/** A line that a starter has in order to be replaced. */
const PLACEHOLDER = /todo|fixme|yourcodehere|notimplemented|unimplemented/i;
/** By how many lines a commit that is no ancestor of HEAD has to fit better. A few can match by chance. */
const OTHER_BRANCH_MARGIN = 20;
const OBJECTS_AT_ONCE = 500;
/** Copies of one file, and hunks in one file, that are compared with each of its versions. */
const MAX_COPIES = 4;
const MAX_HUNKS = 50;

interface Fit {
  kept: number;
  lost: number;
}

/** Says how well one version of a file fits the work. `id` is git's name for that version. */
type Judge = (version: string, id: string) => Fit;

/** Undefined when no commit holds a kernel. */
export async function chooseCommit(git: Git, commits: Commit[], work: Contents): Promise<Commit | undefined> {
  const judges = await judgesFor(work);
  const versions = new Map<string, string>();
  for (const folder of new Set(commits.flatMap(({ folders }) => folders))) {
    for (const [name, id] of folder) if (judges.has(name)) versions.set(id, name);
  }
  const fits = new Map<string, Fit>();
  const ids = [...versions.keys()];
  for (let start = 0; start < ids.length; start += OBJECTS_AT_ONCE) {
    for (const [id, bytes] of await readObjects(git, ids.slice(start, start + OBJECTS_AT_ONCE))) {
      const judge = judges.get(versions.get(id) ?? "");
      if (judge) fits.set(id, judge(decodeText(bytes), id));
    }
  }

  // Commits that differ only in files that were not sent fit equally. The longest-lived was most likely cloned.
  const ranked = commits
    .map((commit) => ({ commit, fit: fitOf(commit, [...judges.keys()], fits) }))
    .sort(
      (a, b) =>
        score(b.fit) - score(a.fit) ||
        Number(b.commit.onHead) - Number(a.commit.onHead) ||
        b.commit.lifetime - a.commit.lifetime ||
        0,
    );
  // Another branch may hold the staff's solution, which a good submission resembles but has not kept every line of.
  const onHead = ranked.find(({ commit }) => commit.onHead);
  const outdoesHead = (fit: Fit): boolean =>
    !onHead || (fit.lost <= onHead.fit.lost && score(fit) >= score(onHead.fit) + OTHER_BRANCH_MARGIN);
  return ranked.find(({ commit, fit }) => commit.onHead || outdoesHead(fit))?.commit;
}

function score({ kept, lost }: Fit): number {
  return kept - LOST_LINE_WEIGHT * lost;
}

/** Folders are not known yet, so a file is compared with each of its namesakes, and the best counts. */
function fitOf({ folders }: Commit, names: string[], fits: Map<string, Fit>): Fit {
  const total = { kept: 0, lost: 0 };
  for (const name of names) {
    const best = bestOf(folders.flatMap((folder) => fits.get(folder.get(name) ?? "") ?? []));
    total.kept += best.kept;
    total.lost += best.lost;
  }
  return total;
}

function bestOf(fits: Fit[]): Fit {
  return fits.toSorted((a, b) => score(b) - score(a))[0] ?? { kept: 0, lost: 0 };
}

/** By the names of the files in the work. */
async function judgesFor({ sources, patches }: Contents): Promise<Map<string, Judge>> {
  const judges = new Map<string, Judge>();
  // Git's own diffs give the start of the id of each version that they were made from.
  const madeFrom = new Set(patches.flatMap(({ text }) => text.match(/(?<=^index )[0-9a-f]{7}/gm) ?? []));
  for (const [name, hunks] of groupBy(await oldSides(patches), ({ path }) => keyOf(path))) {
    judges.set(name, (version, id) => {
      const found = hunks.slice(0, MAX_HUNKS).filter(({ text }) => version.includes(text));
      const known = madeFrom.has(id.slice(0, 7)) ? [{ text: version }] : [];
      return { kept: [...found, ...known].reduce((sum, { text }) => sum + linesOf(text).size, 0), lost: 0 };
    });
  }
  for (const [name, files] of groupBy(sources, ({ path }) => keyOf(path))) {
    const copies = files.slice(0, MAX_COPIES).map(({ text }) => linesOf(text));
    judges.set(name, (version) => {
      const lines = [...linesOf(version)];
      return bestOf(
        copies.map((copy) => {
          const gone = lines.filter((line) => !copy.has(line));
          return { kept: lines.length - gone.length, lost: gone.filter((line) => !PLACEHOLDER.test(line)).length };
        }),
      );
    });
  }
  return judges;
}

function keyOf(path: string): string {
  return nameOf(path)
    .toLowerCase()
    .replace(/\.txt$/, "");
}

/** The text that each hunk expects to find. */
async function oldSides(patches: TextFile[]): Promise<Pick<TextFile, "path" | "text">[]> {
  if (patches.length === 0) return [];
  const { filePatches } = await import("../patch/parse.ts");
  return patches.flatMap((patch) => {
    try {
      return filePatches(patch).flatMap(({ oldFileName = "", hunks }) =>
        hunks.map(({ lines }) => ({
          path: oldFileName,
          text: lines.flatMap((line) => (/^[+\\]/.test(line) ? [] : line.slice(1))).join("\n"),
        })),
      );
    } catch (error) {
      // It is refused when it is applied, if it is needed at all.
      if (error instanceof SubmissionError) return [];
      throw error;
    }
  });
}
