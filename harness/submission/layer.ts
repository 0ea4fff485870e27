/** Lays one upload over a tree. A base is laid over nothing, an earlier submission over that, and the new one on top. */
import { SubmissionError } from "../errors.ts";
import { readText, type SourceTree } from "../source-tree.ts";
import { type Contents, checkSizes, encode, readData, readTextFile, type TextFile } from "./contents.ts";
import { kindOf } from "./kinds.ts";
import { layOut } from "./layout/index.ts";
import { Mentions, type Texts } from "./layout/mentions.ts";
import { MAX_FILE_BYTES } from "./limits.ts";
import { below, folderOf, nameOf } from "./paths.ts";
import type { Entry } from "./upload/entry.ts";
import { noteOn } from "./wording.ts";

export interface Layer {
  tree: SourceTree;
  /** The upload's files that were used: for each path in the tree, the path that it came from. */
  origins: Map<string, string>;
  /** Patches that were applied, by their paths in the upload. */
  applied: string[];
  whole: boolean;
  notes: string[];
}

export async function layOver(under: SourceTree, entries: readonly Entry[], contents: Contents): Promise<Layer> {
  const texts = new Map([...under.keys()].map((path) => [path, readText(under, path) ?? ""]));
  const { files, roots, whole, notes } = layOut(contents.sources, texts);
  const isChanged = [...files].some(([path, { text }]) => text !== texts.get(path));
  const tree = new Map(under);
  const origins = new Map<string, string>();
  const put = (path: string, text: string | undefined): void => {
    if (text === undefined) texts.delete(path);
    else texts.set(path, text);
    if (text === undefined) tree.delete(path);
    else tree.set(path, encode(text));
  };

  // A patch beside changed files nearly always repeats them, but `git diff` leaves out new files, which are then added.
  const editsBase = [...files].some(([path, { text }]) => texts.has(path) && text !== texts.get(path));
  const patches = editsBase || (whole && isChanged) ? [] : contents.patches;
  if (patches.length > 0) {
    const patched = await patch(patches, entries, texts);
    for (const [path, text] of patched.changes) put(path, text);
    notes.push(...patched.notes);
  }
  for (const [path, file] of files) {
    if (file.text !== readText(under, path)) put(path, file.text);
    origins.set(path, file.path);
  }

  const data = dataFiles(entries, roots, texts);
  checkSizes([...data.values()]);
  for (const [path, entry] of data) {
    tree.set(path, await readData(entry));
    origins.set(path, entry.path);
  }
  // The builder makes this afresh, and a stale one would hide new system calls.
  for (const path of tree.keys()) {
    if (!isGenerated(path, tree)) continue;
    tree.delete(path);
    origins.delete(path);
  }
  checkShape(tree);

  const converted = [...files.values(), ...patches].filter((file) => file.converted).map(({ path }) => path);
  notes.push(...noteOn("Line ends or encodings were converted in", converted));
  const sorted = new Map([...tree].sort(([a], [b]) => (a < b ? -1 : 1)));
  return { tree: sorted, origins, applied: patches.map(({ path }) => path), whole, notes };
}

/** Assembly that a script of the same name writes, as `usys.pl` does `usys.S`. */
export function isGenerated(path: string, tree: SourceTree): boolean {
  return /\.s$/i.test(path) && tree.has(`${path.slice(0, -2)}.pl`);
}

async function patch(
  patches: TextFile[],
  entries: readonly Entry[],
  texts: Texts,
): Promise<import("./patch.ts").Patched> {
  const { applyPatches, inSeriesOrder } = await import("./patch.ts");
  const series = entries.find(({ path, size }) => nameOf(path) === "series" && size <= MAX_FILE_BYTES);
  const ordered = inSeriesOrder(patches, series && (await readTextFile(series)).text);
  const patched = applyPatches(ordered, texts, (path) => kindOf(path) !== "source");
  const after = new Map([...texts, ...[...patched.changes].map(([path, text]) => [path, text ?? ""] as const)]);
  const mentions = new Mentions(after);
  for (const path of patched.changes.keys()) {
    if (!texts.has(path) && kindOf(path) !== "source" && !isUsedData(path, mentions)) patched.changes.delete(path);
  }
  return patched;
}

/** The files besides sources that the build names, such as `README` for the disk, by their paths in the tree. */
function dataFiles(entries: readonly Entry[], roots: string[], texts: Texts): Map<string, Entry> {
  const mentions = new Mentions(texts);
  const found = new Map<string, Entry>();
  for (const entry of entries) {
    if (kindOf(entry.path) !== "other") continue;
    const paths = roots.flatMap((root) => below(root, entry.path) ?? []);
    const path = paths.find((path) => isUsedData(path, mentions));
    if (path !== undefined && entry.size <= MAX_FILE_BYTES && !found.has(path)) found.set(path, entry);
  }
  return found;
}

function isUsedData(path: string, mentions: Mentions): boolean {
  const pattern = `*${/\.[^./]+$/.exec(path)?.[0] ?? ""}`;
  const isHere = (written: string): boolean => folderOf(written.replace(/^\.\//, "")) === folderOf(path);
  return (
    kindOf(path) === "other" &&
    (mentions.built(path).some((written) => isHere(written) && nameOf(written) === nameOf(path)) ||
      mentions.built(pattern).some((written) => written.includes("/") && isHere(written)) ||
      mentions.included(path).length > 0)
  );
}

/** An archive, unlike a disk, can hold a file and a folder of one name. */
function checkShape(tree: SourceTree): void {
  for (const path of tree.keys()) {
    for (let folder = folderOf(path); folder !== ""; folder = folderOf(folder)) {
      if (tree.has(folder)) throw new SubmissionError(`${folder} is both a file and a folder.`);
    }
  }
}
