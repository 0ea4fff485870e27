/** The reverse of loading: from a tree to a zip of the files that it changed. */
import { writeFile } from "node:fs/promises";
import { basename } from "node:path";
import { SubmissionError } from "../errors.ts";
import { changedPaths } from "./diff.ts";
import { withoutArchiveExtension } from "./kinds.ts";
import { loadSubmission } from "./load.ts";
import type { Submission } from "./types.ts";
import { listOf } from "./wording.ts";
import { zipFiles } from "./write-zip.ts";

/**
 * Writes a zip that, laid over the base, gives each of the work's files back. Fewer files may fit another revision of
 * the base than the whole tree did, so whatever comes back different is added, until nothing does.
 */
export async function packChanges(
  work: Submission,
  base: string,
  zip: string,
): Promise<{ paths: string[]; packed: Submission }> {
  const lackedBy = (tree: Submission["tree"]): string[] =>
    changedPaths(tree, work.tree).filter((path) => work.tree.has(path));
  const paths = new Set(lackedBy(work.base?.tree ?? new Map()));
  if (paths.size === 0) {
    throw new SubmissionError(
      `There is nothing to pack: no file differs from the base, ${work.base?.label}. ` +
        "If the base's history holds your own work, name the commit that you started from: --base 'BASE#COMMIT'.",
    );
  }
  for (;;) {
    const files = new Map([...work.tree].filter(([path]) => paths.has(path)));
    await writeFile(zip, await zipFiles(withoutArchiveExtension(basename(zip)), files));
    const packed = await loadSubmission(zip, { base });
    const wrong = lackedBy(packed.tree);
    if (wrong.length === 0) return { paths: [...files.keys()], packed };
    if (wrong.every((path) => paths.has(path))) {
      throw new SubmissionError(`A zip of the changed files would lose ${listOf(wrong)}. Hand in the whole tree.`);
    }
    for (const path of wrong) paths.add(path);
  }
}
