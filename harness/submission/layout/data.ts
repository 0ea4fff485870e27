/** Finds the files besides sources that a build uses, such as the `README` that goes onto the disk. */
import { kindOf } from "../kinds.ts";
import { MAX_FILE_BYTES } from "../limits.ts";
import { below, confine, folderOf, foldersAbove, nameOf } from "../paths.ts";
import type { Entry } from "../upload/entry.ts";
import type { Layout } from "./index.ts";
import type { Mentions } from "./mentions.ts";

/** By path in the tree. */
export function findData(entries: readonly Entry[], layout: Layout, mentions: Mentions): Map<string, Entry> {
  const tops = new Set(layout.roots);
  const sourceFolders = new Set([...layout.files.values()].map(({ path }) => folderOf(path)));
  // Beside sources that came without their folders, a file goes where the Makefile names it.
  const placeOf = (path: string): string | undefined => {
    const root = foldersAbove(path).find((folder) => tops.has(folder));
    if (root !== undefined) return below(root, path);
    const named = sourceFolders.has(folderOf(path)) ? mentions.built(nameOf(path)) : [];
    return named.length === 1 && confine(named[0]).path === named[0] ? named[0] : undefined;
  };
  const found = new Map<string, Entry>();
  for (const entry of entries) {
    if (kindOf(entry.path) !== "other" || entry.size > MAX_FILE_BYTES) continue;
    const path = placeOf(entry.path);
    if (path !== undefined && !found.has(path) && isUsedData(path, mentions)) found.set(path, entry);
  }
  return found;
}

/** Whether a Makefile names it, outright or as `folder/*.extension`, or a source includes it. */
export function isUsedData(path: string, mentions: Mentions): boolean {
  const pattern = `*${/\.[^./]+$/.exec(path)?.[0] ?? ""}`;
  return (
    kindOf(path) === "other" &&
    (mentions.builds(path) ||
      (path.includes("/") && mentions.builds(`${folderOf(path)}/${pattern}`)) ||
      mentions.included(nameOf(path)).length > 0)
  );
}
