/** Lays one upload over a tree. A base is laid over nothing, an earlier submission over that, and the new one on top. */
import { SubmissionError } from "../errors.ts";
import { readText, type SourceTree } from "../source-tree.ts";
import { type Contents, checkSizes, encode, readData, readTextFile, type TextFile } from "./contents.ts";
import { kindOf } from "./kinds.ts";
import { findData, isUsedData } from "./layout/data.ts";
import { staleFiles } from "./layout/generated.ts";
import { type Layout, layOut } from "./layout/index.ts";
import { Mentions, type Texts } from "./layout/mentions.ts";
import { MAX_FILE_BYTES } from "./limits.ts";
import { foldersAbove, nameOf } from "./paths.ts";
import type { Entry } from "./upload/entry.ts";
import { noteOn } from "./wording.ts";

export interface Layer {
  /** In the order of its paths. */
  tree: SourceTree;
  /** The upload's files that were used: for each path in the tree, the path that it came from. */
  origins: Map<string, string>;
  /** The upload's other files that are accounted for: patches that were applied, and second versions of a file. */
  absorbed: string[];
  whole: boolean;
  notes: string[];
}

export async function layOver(under: SourceTree, entries: readonly Entry[], contents: Contents): Promise<Layer> {
  const before: Texts = new Map([...under.keys()].map((path) => [path, readText(under, path) ?? ""]));
  const { patches, patched, layout } = await arrange(before, entries, contents);
  const texts = new Map(patched.texts);
  const origins = new Map<string, string>();
  for (const [path, file] of layout.files) {
    if (file.text !== before.get(path)) texts.set(path, file.text);
    origins.set(path, file.path);
  }

  const mentions = new Mentions(texts);
  const stale = staleFiles(texts);
  const tree = new Map<string, Uint8Array>();
  for (const [path, text] of texts) {
    const bytes = under.get(path);
    if (stale.has(path)) origins.delete(path);
    else if (bytes && text === before.get(path)) tree.set(path, bytes);
    else if (bytes || kindOf(path) === "source" || isUsedData(path, mentions)) tree.set(path, encode(text));
  }
  const data = findData(entries, layout, mentions);
  checkSizes([...data.values()]);
  for (const [path, entry] of data) {
    tree.set(path, await readData(entry));
    origins.set(path, entry.path);
  }
  checkShape(tree);

  const converted = [...layout.files.values(), ...patches].filter((file) => file.converted).map(({ path }) => path);
  return {
    tree: new Map([...tree].sort(([a], [b]) => (a < b ? -1 : 1))),
    origins,
    absorbed: [...patches, ...layout.spares].map(({ path }) => path),
    whole: layout.whole,
    notes: [...layout.notes, ...patched.notes, ...noteOn("Line ends or encodings were converted in", converted)],
  };
}

interface Arrangement {
  patches: TextFile[];
  patched: { texts: Texts; notes: string[] };
  layout: Layout;
}

/** A patch beside changed files only repeats them. Beside new files, which `git diff` leaves out, it is the rest. */
async function arrange(before: Texts, entries: readonly Entry[], { sources, patches }: Contents): Promise<Arrangement> {
  const layout = layOut(sources, before);
  const isChange = ([path, { text }]: [string, TextFile]): boolean =>
    (layout.whole || before.has(path)) && text !== before.get(path);
  if (patches.length === 0 || [...layout.files].some(isChange)) {
    return { patches: [], patched: { texts: before, notes: [] }, layout };
  }
  const [{ applyPatches }, { inSeriesOrder }] = await Promise.all([
    import("./patch/apply.ts"),
    import("./patch/parse.ts"),
  ]);
  const series = entries.find(({ path, size }) => nameOf(path) === "series" && size <= MAX_FILE_BYTES);
  const ordered = inSeriesOrder(patches, series && (await readTextFile(series)).text);
  const patched = applyPatches(ordered, before);
  // The patched Makefile may say where the new files belong.
  return { patches: ordered, patched, layout: layout.whole ? layout : layOut(sources, patched.texts) };
}

/** An archive, unlike a disk, can hold a file and a folder of one name. */
function checkShape(tree: SourceTree): void {
  for (const path of tree.keys()) {
    const clash = foldersAbove(path).find((folder) => tree.has(folder));
    if (clash) throw new SubmissionError(`${clash} is both a file and a folder.`);
  }
}
