/** Finds the files of the tree that a patch's headers mean, so that any `-p` level works. */
import type { StructuredPatch } from "diff";
import type { Texts } from "../layout/mentions.ts";
import { topFolders } from "../layout/roots.ts";
import { confine, groupBy, joinPath, nameOf } from "../paths.ts";

/** How many of a path's last parts are looked at. */
const MAX_DEPTH = 16;

export class Targets {
  readonly #texts: Texts;
  readonly #tops: Map<string, string>;
  readonly #byName: Map<string, string[]>;
  /** The folders that stand for the top of the tree, such as `a` and `b`, as the changes to known files show them. */
  readonly #roots = new Set<string>();

  /** `texts` is looked at afresh for each part, since the parts before it have changed it. */
  constructor(texts: Texts, parts: readonly StructuredPatch[]) {
    this.#texts = texts;
    this.#tops = topFolders(texts);
    this.#byName = groupBy(texts.keys(), nameOf);
    for (const part of parts.filter((each) => !onlyAdds(each))) {
      for (const splits of [splitsOf(part.oldFileName), splitsOf(part.newFileName)]) {
        const known = splits.find(({ path }) => path.includes("/") && texts.has(path));
        if (known) this.#roots.add(known.root);
      }
    }
  }

  /** There is no source for a file that is created, and no target for one that is deleted. */
  of(part: StructuredPatch): { source?: string; target?: string } {
    const [from, to] = [part.oldFileName, part.newFileName].map((written) => this.#pathOf(written, onlyAdds(part)));
    if (part.isCreate || from === undefined) return { target: to };
    if (part.isDelete || to === undefined) return { source: from };
    if (part.isRename || part.isCopy) return { source: from, target: to };
    // `diff -u vm.c.orig vm.c` renames nothing, and `diff -N` creates a file without saying so.
    const path = [to, from].find((candidate) => this.#texts.has(candidate));
    if (path !== undefined) return { source: path, target: path };
    return part.hunks.every(({ oldLines }) => oldLines === 0) ? { target: to } : { source: to, target: to };
  }

  #pathOf(written: string | undefined, isNew: boolean): string | undefined {
    const splits = splitsOf(written);
    const rooted = splits.find(({ root }) => root !== "" && this.#roots.has(root));
    if (rooted) return rooted.path;

    const tails = splits.map(({ path }) => path);
    const inFolder = tails.filter((tail) => tail.includes("/") && this.#tops.has(tail.split("/")[0].toLowerCase()));
    const exists = (tail: string): boolean => this.#texts.has(tail);
    // A diff that was made inside kernel/ names no folder.
    const namesakes = tails.length <= 2 ? (this.#byName.get(tails.at(-1) ?? "") ?? []) : [];
    const guess =
      inFolder.find(exists) ??
      inFolder.at(-1) ??
      tails.find(exists) ??
      (namesakes.length === 1 ? namesakes[0] : (tails[1] ?? tails[0]));
    // A new `build/Makefile` is not the tree's own.
    return isNew && guess !== undefined && exists(guess) && tails.indexOf(guess) > 1 ? tails[0] : guess;
  }
}

/** Whether all its hunks start from an empty file. */
function onlyAdds({ hunks }: StructuredPatch): boolean {
  return hunks.length > 0 && hunks.every(({ oldLines, oldStart }) => oldLines === 0 && oldStart <= 1);
}

/** Each way to cut leading folders off the path in a header, the shortest cut first. */
function splitsOf(written: string | undefined): { root: string; path: string }[] {
  if (written === undefined || written === "/dev/null") return [];
  const { path } = confine(written.replace(/ \d{4}-\d\d-\d\d .*$/, "").trim());
  const parts = path === "" ? [] : path.split("/").slice(-MAX_DEPTH);
  return parts.map((_part, cut) => ({ root: joinPath(...parts.slice(0, cut)), path: joinPath(...parts.slice(cut)) }));
}
