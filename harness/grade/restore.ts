/** Puts the base's copies of an assignment's protected files back, so that an edited test does not help. */
import { SetupError } from "../errors.ts";
import type { Assignment } from "../rubric/assignment.ts";
import type { SourceTree } from "../source-tree.ts";
import type { Submission } from "../submission/types.ts";

export interface Restored {
  tree: SourceTree;
  notes: string[];
}

export function restoreFiles({ restore }: Assignment, { tree: own, base }: Submission): Restored {
  if (restore.length === 0) return { tree: own, notes: [] };
  if (!base) {
    const files = restore.map(({ path }) => path).join(", ");
    return { tree: own, notes: [`No base was given, so the submission's own ${files} stood in for the starter's.`] };
  }
  const tree = new Map(own);
  const notes: string[] = [];
  for (const { path, place } of restore) {
    const original = base.tree.get(path);
    if (!original) {
      throw new SetupError(`${place}: ${path} is to be restored, but the base (${base.label}) has no such file.`);
    }
    const sent = own.get(path);
    if (!sent || Buffer.compare(sent, original) !== 0) notes.push(`${path} was restored from the base.`);
    tree.set(path, original);
  }
  return { tree, notes };
}
