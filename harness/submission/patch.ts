/** Applies unified diffs, as `diff -u`, `git diff` and `git format-patch` write them, to files in memory. */
import { applyPatch, parsePatch, type StructuredPatch } from "diff";
import { messageOf, SubmissionError } from "../errors.ts";
import type { TextFile } from "./contents.ts";
import type { Texts } from "./layout/mentions.ts";
import { topFolders } from "./layout/roots.ts";
import { inMib, MAX_PATCH_WORK, MAX_PATH_LENGTH, MAX_SOURCE_BYTES } from "./limits.ts";
import { confine, nameOf } from "./paths.ts";
import { noteOn } from "./wording.ts";

export interface Patched {
  /** The new text of each file that was touched; undefined for one that was deleted. */
  changes: Map<string, string | undefined>;
  notes: string[];
}

export function looksLikePatch(text: string): boolean {
  return /^--- .*\n\+\+\+ .*\n@@ /m.test(text) || /^diff --git /m.test(text);
}

/** In the order of a quilt `series` file if there is one, and else by the numbers in their names. */
export function inSeriesOrder(patches: readonly TextFile[], series = ""): TextFile[] {
  const listed = series.split("\n").map((line) => nameOf(line.trim().split(/\s/)[0]));
  const key = ({ path }: TextFile): string =>
    `${listed.indexOf(nameOf(path)) + 1 || listed.length + 1} ${path}`.replace(/\d+/g, (n) => n.padStart(16, "0"));
  return patches.toSorted((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)));
}

export function filePatches({ path, text }: TextFile): StructuredPatch[] {
  // A mail's signature would be read as one more removed line.
  const unsigned = text.replace(/^-- \n\d+\.\d+.*\n/gm, "\n");
  try {
    const parts = unsigned.split(/^(?=From [0-9a-f]{40} )/m).flatMap((mail) => parsePatch(mail));
    const named = parts.filter((part) => part.newFileName !== undefined);
    if (named.length === 0) throw new Error("it names no file. Make it with `git diff` or `diff -ruN`");
    return named;
  } catch (error) {
    throw new SubmissionError(`${path} is not a readable unified diff: ${messageOf(error).slice(0, 200)}.`);
  }
}

/** `isIgnored` tells the files whose changes are of no use, and which `under` therefore lacks. */
export function applyPatches(
  patches: readonly TextFile[],
  under: Texts,
  isIgnored: (path: string) => boolean,
): Patched {
  const files = new Map(under);
  const changes: Patched["changes"] = new Map();
  const tops = topFolders(under);
  const skipped: string[] = [];
  const inexact: string[] = [];
  const spent = { work: 0, bytes: 0 };

  for (const patch of patches) {
    for (const part of filePatches(patch)) {
      const [from, to] = [part.oldFileName, part.newFileName].map((name) => treePath(name, files, tops));
      // `diff -u vm.c.orig vm.c` renames nothing.
      const moves = part.isRename || part.isCopy;
      const target =
        to === undefined || (!moves && from !== undefined && !files.has(to) && files.has(from)) ? from : to;
      const source = moves ? from : target;
      if (target === undefined || source === undefined) continue;
      const creates =
        from === undefined ||
        (part.hunks.length > 0 && part.hunks.every((hunk) => hunk.oldLines === 0) && !files.has(source));
      if (part.isBinary || (!files.has(source) && !creates && isIgnored(source))) {
        skipped.push(target);
        continue;
      }
      const before = creates || part.isCreate ? "" : files.get(source);
      if (before === undefined)
        throw new SubmissionError(`${patch.path} changes ${source}, which the base does not have.`);

      charge(spent, before, part, patch.path);
      const exact = applyPatch(before, part);
      const after = exact === false ? applyLoosely(before, part) : exact;
      if (after === false) throw misfit(patch.path, source, before, part);
      if (exact === false) inexact.push(target);
      const deletes = to === undefined || part.isDelete || (after === "" && before !== "");
      for (const [path, text] of [
        [source, part.isRename ? undefined : before],
        [target, deletes ? undefined : after],
      ] as const) {
        changes.set(path, text);
        if (text === undefined) files.delete(path);
        else files.set(path, text);
      }
    }
  }
  const notes = [
    ...noteOn("Patches were applied in this order", patches.length > 1 ? patches.map(({ path }) => path) : []),
    ...noteOn("The patch's context differs from the base, and was matched loosely, in", inexact),
    ...noteOn("Changes to files that the build does not use were left out", skipped),
  ];
  return { changes, notes };
}

/** Strips as many leading folders as it takes to reach a file or a folder of the tree. */
function treePath(written: string | undefined, files: Texts, tops: ReadonlyMap<string, string>): string | undefined {
  if (written === undefined || written === "/dev/null") return undefined;
  const parts = confine(written.slice(-MAX_PATH_LENGTH).replace(/ +\d{4}-\d\d-\d\d .*$/, "")).path.split("/");
  const tails = parts.map((_part, index) => parts.slice(index).join("/"));
  const inFolder = tails.filter((tail) => tail.includes("/") && tops.has(tail.split("/")[0].toLowerCase()));
  const namesakes = [...files.keys()].filter((path) => nameOf(path) === parts.at(-1));
  const known = inFolder.find((tail) => files.has(tail)) ?? inFolder.at(-1) ?? tails.find((tail) => files.has(tail));
  return known ?? (namesakes.length === 1 && parts.length <= 2 ? namesakes[0] : (tails[1] ?? tails[0]) || undefined);
}

/** Forgives white space, which mail and editors change, and the outermost lines of context, as `patch` does. */
function applyLoosely(before: string, part: StructuredPatch): string | false {
  const squeeze = (line = "\0"): string => line.replace(/\s+/g, "");
  const compareLine = (_number: number, line: string, _operation: string, wanted: string): boolean =>
    squeeze(line) === squeeze(wanted);
  let text: string | false = before;
  let shift = 0;
  for (const hunk of part.hunks) {
    const current: string = text;
    text = false;
    for (let fuzz = 0; fuzz <= 2 && text === false; fuzz++) {
      const context = (lines: string[]): number =>
        Math.min(fuzz, Math.max(0, lines.findIndex((line) => line[0] !== " " && line !== "") - 1));
      const [head, tail] = [context(hunk.lines), context(hunk.lines.toReversed())];
      const lines = hunk.lines.slice(head, hunk.lines.length - tail);
      const trimmed = { ...hunk, lines, oldStart: hunk.oldStart + head + shift, oldLines: hunk.oldLines - head - tail };
      text = applyPatch(current, { ...part, hunks: [trimmed] }, { compareLine });
    }
    if (text === false) return false;
    shift += hunk.newLines - hunk.oldLines;
  }
  return text;
}

function misfit(patch: string, file: string, before: string, part: StructuredPatch): SubmissionError {
  const hunk = part.hunks.find((hunk) => applyLoosely(before, { ...part, hunks: [hunk] }) === false) ?? part.hunks[0];
  return new SubmissionError(
    `${patch} does not apply: the lines that it expects near ${file}:${hunk.oldStart} are not in the base. ` +
      "It may have been made against another revision, or against earlier work (see --earlier).",
  );
}

/** A hunk may be tried at every line, so the work is bounded before it is begun. */
function charge(spent: { work: number; bytes: number }, before: string, part: StructuredPatch, patch: string): void {
  const added = part.hunks.reduce((sum, { lines }) => sum + lines.length, 0);
  const lines = before.split("\n").length;
  for (const hunk of part.hunks) {
    // The search starts at the line that the hunk names, however far past the end that is.
    hunk.oldStart = Math.min(hunk.oldStart, lines + 1);
    spent.work += (before.length + added) * (hunk.oldLines + 1);
  }
  spent.bytes += before.length;
  if (spent.work > MAX_PATCH_WORK || spent.bytes > MAX_SOURCE_BYTES) {
    throw new SubmissionError(
      `${patch} is past the limit on patches (${inMib(MAX_SOURCE_BYTES)} of files touched, or too many hunks). Send the files themselves.`,
    );
  }
}
