/** Applies a series of patches to a tree's files, in memory. */
import type { StructuredPatch } from "diff";
import { SubmissionError } from "../../errors.ts";
import { checkSizes, type TextFile } from "../contents.ts";
import { kindOf } from "../kinds.ts";
import type { Texts } from "../layout/mentions.ts";
import { MAX_PATCH_WORK, MAX_SOURCE_FILES } from "../limits.ts";
import { noteOn } from "../wording.ts";
import { applyHunks } from "./hunks.ts";
import { filePatches } from "./parse.ts";
import { Targets } from "./targets.ts";

/** Gives all files of the tree afterwards. */
export function applyPatches(
  patches: readonly TextFile[],
  under: Texts,
): { texts: Map<string, string>; notes: string[] } {
  const steps = patches.flatMap((patch) => filePatches(patch).map((part) => ({ part, patch: patch.path })));
  if (steps.length > MAX_SOURCE_FILES) {
    throw new SubmissionError(`The patches change ${steps.length} files, and the limit is ${MAX_SOURCE_FILES}.`);
  }
  const texts = new Map(under);
  const targets = new Targets(
    texts,
    steps.map(({ part }) => part),
  );
  const skipped: string[] = [];
  const inexact: string[] = [];
  let work = 0;

  for (const { part, patch } of steps) {
    const { source, target } = targets.of(part);
    const name = target ?? source;
    if (name === undefined) continue;
    const before = source === undefined ? "" : texts.get(source);
    // A tree leaves out what the build does not use, so changes to that have nothing to apply to.
    if (part.isBinary || (before === undefined && kindOf(name) !== "source")) {
      skipped.push(name);
      continue;
    }
    if (before === undefined)
      throw new SubmissionError(`${patch} changes ${source}, which the base does not have. ${OTHER_BASE}`);

    work += workFor(before, part);
    if (work > MAX_PATCH_WORK)
      throw new SubmissionError(`${patch} is past the limit on the work of patching. Send the files themselves.`);
    const after = applyHunks(before, part);
    if ("line" in after) {
      throw new SubmissionError(
        `${patch} does not apply: the lines that it expects near ${source}:${after.line} are not there. ${OTHER_BASE}`,
      );
    }
    if (!after.exact) inexact.push(name);
    if (source !== undefined && !part.isCopy) texts.delete(source);
    // `diff -N` deletes a file by emptying it.
    if (target !== undefined && (after.text !== "" || before === "")) texts.set(target, after.text);
  }
  checkSizes([...texts].map(([path, text]) => ({ path, size: text.length })));
  const applied = [...new Set(steps.map(({ patch }) => patch))];
  const unsent = patches
    .flatMap(({ text }) => text.match(/(?<=^Only in [^:\n]{1,200}: ).*/gm) ?? [])
    .filter((name) => kindOf(name) === "source");
  const notes = [
    ...noteOn("Patches were applied in this order", applied.length > 1 ? applied : []),
    ...noteOn("The patch names these files, but lacks their text, as `diff` does without -N", unsent),
    ...noteOn("A patch was matched loosely, since its context differs from the base, in", inexact),
    ...noteOn("Changes to files that the build does not use were left out", skipped),
  ];
  return { texts, notes };
}

const OTHER_BASE = "It may have been made against another revision, or on top of earlier work (see --earlier).";

/** Each hunk may be compared at every line of the file, as the hunks before it have left that. */
function workFor(before: string, { hunks }: StructuredPatch): number {
  const own = hunks.reduce((sum, { lines }) => sum + lines.join("\n").length, 0);
  const lines = before.split("\n").length + hunks.reduce((sum, { newLines }) => sum + newLines, 0);
  const compared = hunks.reduce((sum, hunk) => sum + hunk.lines.filter((line) => line[0] !== "+").join("\n").length, 0);
  return (before.length + own) * (hunks.length + 1) + lines * compared;
}
