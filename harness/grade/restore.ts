/** Puts the base's copies of an assignment's protected files back, so that an edited test does not help. */
import { listPrograms } from "../build/index.ts";
import type { ProgramInfo } from "../build/types.ts";
import { SetupError } from "../errors.ts";
import type { Assignment } from "../rubric/assignment.ts";
import type { SourceTree } from "../source-tree.ts";
import type { Submission } from "../submission/types.ts";

export function restoreFiles(
  { restore }: Assignment,
  { tree: own, base }: Submission,
): { tree: SourceTree; notes: string[] } {
  if (restore.length === 0) return { tree: own, notes: [] };
  if (!base) {
    const files = restore.map(({ path }) => path).join(", ");
    return { tree: own, notes: [`No base was given, so these could not be restored from it: ${files}.`] };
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

/** Why a program that should be the starter's own may not be, if there is a reason. */
export function doubtAbout(program: ProgramInfo, { restore }: Assignment, { base }: Submission): string | undefined {
  const isProtected = (source: string): boolean => restore.some(({ path }) => path === source);
  if (restore.length === 0) return undefined;
  if (!base) {
    const own = program.sources.find(isProtected);
    return own && `That was the submission's own ${own}. Pass --base to be graded with the starter's.`;
  }
  const wanted = listPrograms(base.tree).find(({ name }) => name === program.name)?.sources ?? [];
  const missing = wanted.filter((source) => isProtected(source) && !program.sources.includes(source));
  if (missing.length === 0) return undefined;
  return `But the Makefile makes \`${program.name}\` from ${program.sources.join(", ")}, and not from ${missing.join(", ")}.`;
}
