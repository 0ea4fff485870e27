/** Finds where in an upload the top of the tree lies, and whether the tree is all there. */
import type { TextFile } from "../contents.ts";
import { isMakefile } from "../kinds.ts";
import { below, folderOf, joinPath, nameOf } from "../paths.ts";
import { makefileWords, type Texts } from "./mentions.ts";

const USUAL_FOLDERS = ["kernel", "user", "mkfs", "conf"];
/** No kernel builds without these, and a student has no cause to change them all. */
const BACKBONE = ["kernel/kernel.ld", "user/init.c", "user/sh.c"];

/** The folders at the top of the tree, by their names in lower case. */
export function topFolders(under: Texts): Map<string, string> {
  const known = [...under.keys()].filter((path) => path.includes("/")).map((path) => path.split("/")[0]);
  return new Map([...USUAL_FOLDERS, ...known].map((name) => [name.toLowerCase(), name]));
}

/** Whether the file is the Makefile of the whole tree, and not a helper's. */
export function isMainMakefile({ path, text }: TextFile): boolean {
  return isMakefile(path) && /kernel|UPROGS/.test(text);
}

/** The folders that hold a whole tree, leaving out copies that lie inside another. */
export function wholeRoots(sources: readonly TextFile[]): string[] {
  const paths = new Set(sources.map(({ path }) => path.toLowerCase()));
  const isWhole = ({ path, text }: TextFile): boolean => {
    const has = (file: string): boolean => paths.has(joinPath(folderOf(path), file).toLowerCase());
    if (!BACKBONE.every(has)) return false;
    const objects = makefileWords(text).filter((word) => /\/[\w-]+\.o$/.test(word));
    const present = objects.filter((word) => [".c", ".S"].some((extension) => has(word.slice(0, -2) + extension)));
    return present.length >= objects.length / 2;
  };
  const roots = [
    ...new Set(sources.filter((file) => isMainMakefile(file) && isWhole(file)).map(({ path }) => folderOf(path))),
  ];
  return roots.filter((root) => !roots.some((outer) => outer !== root && below(outer, root) !== undefined));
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
  for (let folder = folderOf(path); folder !== "" && !makefileFolders.has(folder); folder = folderOf(folder)) {
    const top = tops.get(nameOf(folder).toLowerCase());
    if (top) return { root: folderOf(folder), rest: `${top}/${below(folder, path)}` };
  }
  return undefined;
}
