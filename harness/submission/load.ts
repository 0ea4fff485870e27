/** Turns an archive, a folder or a patch, with its base, into the tree that is built. */
import { SetupError, SubmissionError } from "../errors.ts";
import type { SourceTree } from "../source-tree.ts";
import { loadBase } from "./base/index.ts";
import { findEarlier } from "./earlier.ts";
import { kindOf } from "./kinds.ts";
import { type Layer, layOver } from "./layer.ts";
import { wholeRoots } from "./layout/roots.ts";
import { studentIds } from "./names.ts";
import { describePacking } from "./packing.ts";
import { commonFolder } from "./paths.ts";
import type { LoadOptions, Packing, Submission } from "./types.ts";
import { type Upload, withUpload } from "./upload/index.ts";
import { listOf, noteOn } from "./wording.ts";
import { readWork } from "./work.ts";

/** Throws a `SubmissionError` for what the student must mend, and a `SetupError` for a wrong path or base. */
export function loadSubmission(path: string, options: LoadOptions = {}): Promise<Submission> {
  return withUpload(path, async (upload) => {
    const name = options.name ?? upload.name;
    const contents = await readWork(upload);
    const students = studentsOf(upload, options.students);
    const isWhole = wholeRoots(contents.sources).size > 0;
    if (options.base === undefined && !isWhole) throw needsBase(name, contents.sources.length > 0);

    // A whole tree leans on nothing.
    const found = options.earlier === undefined || isWhole ? undefined : await findEarlier(options.earlier, students);
    const evidence = { ...contents, sources: [...(found?.sources ?? []), ...contents.sources] };
    const base = options.base === undefined ? undefined : await loadBase(options.base, evidence);
    const earlier = base && (await found?.layOver(base.tree));
    const layer = await layOver(earlier?.tree ?? base?.tree ?? new Map(), upload.entries, contents);
    if (layer.origins.size + layer.absorbed.length === 0) {
      const sent = listOf(contents.sources.map((file) => file.path));
      throw new SubmissionError(`None of its source files has a place in the tree: ${sent}.`);
    }
    const packing = describePacking(upload, contents, layer, base?.tree);
    return {
      name,
      students,
      tree: layer.tree,
      ...(base && { base: { label: base.label, tree: base.tree } }),
      ...(upload.form === "archive" && { packing }),
      wholeTree: layer.whole,
      layered: earlier?.tree !== undefined,
      notes: [
        ...upload.notes,
        ...(base?.notes ?? []),
        ...(earlier?.notes ?? []),
        ...layer.notes,
        ...leftOut(upload, layer, packing),
        ...takenFromBase(layer, base?.tree),
      ],
    };
  });
}

/** Those that the upload's name gives, or else those in the name of the folder or archive inside it. */
function studentsOf({ name, entries }: Upload, named = studentIds(name)): string[] {
  const inside = commonFolder(entries.map(({ path }) => path).filter((path) => kindOf(path) === "source"));
  return [named, ...inside.split("/").map(studentIds)].find((ids) => ids.length > 0) ?? [];
}

function needsBase(name: string, hasFiles: boolean): SetupError {
  return new SetupError(
    `${name} ${hasFiles ? "holds changed files and not a whole tree" : "is a patch"}, so it needs the tree that it started from.\n` +
      "Pass --base with the course's starter tree: a folder, an archive or a git URL[#revision].\n" +
      "For the bundled practice kernel, pass --base practice. `autograde init` saves the choice.",
  );
}

/** A checkout always has build products and files of its own, and that is not worth a note. */
function leftOut({ form }: Upload, { whole }: Layer, { buildProducts, strayFiles }: Packing): string[] {
  const code = strayFiles.filter((path) => ["source", "patch"].includes(kindOf(path)));
  const isCheckout = whole && form === "folder";
  return [
    ...noteOn("Build products were left out", isCheckout ? [] : buildProducts),
    ...noteOn("Source files and patches that have no place in the build were left out", isCheckout ? [] : code),
    ...noteOn(
      "Files that the build does not use were left out",
      whole ? [] : strayFiles.filter((path) => !code.includes(path)),
    ),
  ];
}

function takenFromBase({ whole, origins, tree }: Layer, base?: SourceTree): string[] {
  const missing = whole && base ? [...base.keys()].filter((path) => tree.has(path) && !origins.has(path)) : [];
  return noteOn("Files that the tree lacks were taken from the base", missing);
}
