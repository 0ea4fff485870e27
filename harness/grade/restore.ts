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
    const originals = [...base.tree].filter(([file]) => covers(path, file));
    if (originals.length === 0) {
      throw new SetupError(`${place}: ${path} is to be restored, but the base (${base.label}) has no such file.`);
    }
    for (const [file, original] of originals) {
      const sent = tree.get(file);
      if (!sent || Buffer.compare(sent, original) !== 0) notes.push(`${file} was restored from the base.`);
      tree.set(file, original);
    }
  }
  return { tree, notes };
}

/** `path` is a file, or a folder with or without its last slash. */
function covers(path: string, file: string): boolean {
  return file === path || file.startsWith(path.replace(/\/?$/, "/"));
}

/** Why a program that should be the starter's own may not be, if there is a reason. */
export function doubtAbout(program: ProgramInfo, { restore }: Assignment, { base }: Submission): string | undefined {
  const isProtected = (source: string): boolean => restore.some(({ path }) => covers(path, source));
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
