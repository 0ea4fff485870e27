/** Finds the files besides sources that a build uses, such as the `README` that goes onto the disk. */
import { kindOf } from "../kinds.ts";
import { MAX_FILE_BYTES } from "../limits.ts";
import { below, folderOf, foldersAbove, nameOf } from "../paths.ts";
import type { Entry } from "../upload/entry.ts";
import type { Mentions } from "./mentions.ts";

/** By path in the tree. `roots` are the upload's folders that stand for the top of the tree. */
export function findData(entries: readonly Entry[], roots: string[], mentions: Mentions): Map<string, Entry> {
  const tops = new Set(roots);
  const found = new Map<string, Entry>();
  for (const entry of entries) {
    if (kindOf(entry.path) !== "other" || entry.size > MAX_FILE_BYTES) continue;
    const root = foldersAbove(entry.path).find((folder) => tops.has(folder));
    const path = root === undefined ? undefined : below(root, entry.path);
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
