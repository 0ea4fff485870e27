/** What a submission changed in its base. */
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { readText, type SourceTree } from "../source-tree.ts";
import { isText } from "../text.ts";
import type { Submission } from "./types.ts";

const MAX_DIFF_LENGTH = 200_000;
/** The time that a diff takes grows with the square of this. It is a count, so that every host gives the same text. */
const MAX_EDITS = 2000;

/** The paths that were added, changed or removed, in order. */
export function changedPaths(before: SourceTree, after: SourceTree): string[] {
  return [...new Set([...before.keys(), ...after.keys()])].sort().filter((path) => {
    const [a, b] = [before.get(path), after.get(path)];
    return !a || !b || Buffer.compare(a, b) !== 0;
  });
}

/** A unified diff against the base, cut at a limit. Undefined when there is no base. */
export function submissionDiff({ base, tree }: Pick<Submission, "base" | "tree">): string | undefined {
  if (!base) return undefined;
  const paths = changedPaths(base.tree, tree);
  let diff = "";
  let room = MAX_DIFF_LENGTH;
  for (const [index, path] of paths.entries()) {
    const part = fileDiff(path, base.tree, tree);
    if (part !== undefined && part.length > room) {
      const cut = part.slice(0, part.lastIndexOf("\n", room) + 1);
      return `${diff}${cut}[The diff is cut here, in file ${index + 1} of ${paths.length}.]\n`;
    }
    diff += part ?? `--- a/${path}\n+++ b/${path}\n[More than ${MAX_EDITS} lines differ.]\n`;
    // Giving up on a file is the slowest case, so it uses up room as well.
    room -= part?.length ?? Math.min(room, MAX_DIFF_LENGTH / 10);
    if (room === 0 && index + 1 < paths.length)
      return `${diff}[The diff is cut here, after file ${index + 1} of ${paths.length}.]\n`;
  }
  return diff;
}

function fileDiff(path: string, before: SourceTree, after: SourceTree): string | undefined {
  const [from, to] = [before.has(path) ? `a/${path}` : "/dev/null", after.has(path) ? `b/${path}` : "/dev/null"];
  if ([before.get(path), after.get(path)].some((bytes) => bytes && !isText(bytes))) {
    return `Binary files ${from} and ${to} differ\n`;
  }
  const [old, fresh] = [readText(before, path) ?? "", readText(after, path) ?? ""];
  // The library would find this out too, but only after holding each line as an object.
  if (Math.abs(countLines(old) - countLines(fresh)) > MAX_EDITS) return undefined;
  const options = { context: 3, maxEditLength: MAX_EDITS, headerOptions: FILE_HEADERS_ONLY };
  return createTwoFilesPatch(from, to, old, fresh, undefined, undefined, options);
}

function countLines(text: string): number {
  let count = 0;
  for (let end = text.indexOf("\n"); end >= 0; end = text.indexOf("\n", end + 1)) count++;
  return count;
}
