/** Finds where in an upload the top of the tree lies, and whether the tree is all there. */
import type { TextFile } from "../contents.ts";
import { isMakefile } from "../kinds.ts";
import { below, folderOf, foldersAbove, joinPath, nameOf } from "../paths.ts";
import { makefileWords, sourcesFor, type Texts } from "./mentions.ts";

const USUAL_FOLDERS = ["kernel", "user", "mkfs", "conf"];
/** No kernel runs without these, and a student has no cause to change them all. */
const BACKBONE = [/\.ld$/i, /\/init\.c$/i, /\/sh\.c$/i];

/** The folders at the top of the tree, by their names in lower case. */
export function topFolders(under: Texts): Map<string, string> {
  const known = [...under.keys()].filter((path) => path.includes("/")).map((path) => path.split("/")[0]);
  return new Map([...USUAL_FOLDERS, ...known].map((name) => [name.toLowerCase(), name]));
}

/** Whether the file is the Makefile of the whole tree, and not a helper's. */
export function isMainMakefile({ path, text }: TextFile): boolean {
  return isMakefile(path) && /kernel|UPROGS/.test(text);
}

/** The folders with a backbone one or two folders below them: where a whole tree may lie. */
export function backboneFolders(paths: readonly string[]): Set<string> {
  const [first, ...rest] = BACKBONE.map(
    (pattern) => new Set(paths.filter((path) => pattern.test(path)).flatMap((path) => foldersAbove(path).slice(1, 3))),
  );
  return new Set([...first].filter((folder) => rest.every((folders) => folders.has(folder))));
}

/** The folders that hold a whole tree, leaving out copies that lie inside another. */
export function wholeRoots(sources: readonly TextFile[]): Set<string> {
  const paths = new Set(sources.map(({ path }) => path.toLowerCase()));
  const candidates = backboneFolders(sources.map(({ path }) => path));
  const isWhole = (makefile: TextFile): boolean => {
    if (!candidates.has(folderOf(makefile.path)) || !isMainMakefile(makefile)) return false;
    const has = (file: string): boolean => paths.has(joinPath(folderOf(makefile.path), file).toLowerCase());
    const objects = makefileWords(makefile.text).filter((word) => /\w\/[\w-]+\.o$/.test(word));
    return objects.filter((word) => sourcesFor(word).some(has)).length >= objects.length / 2;
  };
  const roots = new Set(sources.filter(isWhole).map(({ path }) => folderOf(path)));
  return new Set([...roots].filter((root) => root === "" || !foldersAbove(root).some((outer) => roots.has(outer))));
}

/**
 * Splits a path at its last folder that is one of the tree's own. A folder that holds the main Makefile is none,
 * whatever its name, nor is any above it.
 */
export function splitAtTop(
  path: string,
  tops: ReadonlyMap<string, string>,
  makefileFolders: ReadonlySet<string>,
): { root: string; rest: string } | undefined {
  for (const folder of foldersAbove(path)) {
    if (makefileFolders.has(folder)) break;
    const top = tops.get(nameOf(folder).toLowerCase());
    if (top) return { root: folderOf(folder), rest: `${top}/${below(folder, path)}` };
  }
  return undefined;
}
