/** Lays a group's earlier submission between the base and the new one, which need only hold what changed since. */
import { OwnSetupError, SetupError, SubmissionError } from "../errors.ts";
import type { SourceTree } from "../source-tree.ts";
import { type Found, findSubmissions } from "./class/find.ts";
import type { TextFile } from "./contents.ts";
import { changedPaths } from "./diff.ts";
import { layOver } from "./layer.ts";
import { type Upload, withUpload } from "./upload/index.ts";
import { listOf } from "./wording.ts";
import { readWork } from "./work.ts";

export interface Earlier {
  /** Its source files, which help to tell the base's revision. */
  sources: TextFile[];
  /** Gives no tree when the group has no earlier submission. */
  layOver(base: SourceTree): Promise<{ tree?: SourceTree; notes: string[] }>;
}

export async function findEarlier(folder: string, students: string[]): Promise<Earlier> {
  const { submissions } = await findSubmissions([folder]).catch((error) => {
    if (!(error instanceof SetupError)) throw error;
    throw new SetupError(`The earlier submissions cannot be used. ${error.message}`);
  });
  const matches = closestGroups(submissions, students);
  if (matches.length === 0) {
    const reason = students.length === 0 ? "its name holds no student id" : `none is from ${students.join(" or ")}`;
    return { sources: [], layOver: async () => ({ notes: [`No earlier submission was laid under it: ${reason}.`] }) };
  }
  return { sources: (await opening(matches[0], readWork)).sources, layOver: (base) => layAll(matches, base) };
}

/** Each partner may have uploaded the same work. */
async function layAll(matches: Found[], base: SourceTree): Promise<{ tree: SourceTree; notes: string[] }> {
  const trees: SourceTree[] = [];
  for (const match of matches) {
    const layer = await opening(match, async (upload) => layOver(base, upload.entries, await readWork(upload)));
    trees.push(layer.tree);
  }
  if (trees.some((tree) => changedPaths(trees[0], tree).length > 0)) {
    const names = listOf(matches.map(({ name }) => name));
    throw new OwnSetupError(`Its students have different earlier submissions: ${names}. Leave only one of them.`);
  }
  return { tree: trees[0], notes: [`The earlier submission ${matches[0].name} was laid under it.`] };
}

/** Staff chose the earlier submissions, so one that is unreadable is not charged to the new one. */
function opening<T>({ path, name }: Found, use: (upload: Upload) => Promise<T>): Promise<T> {
  return withUpload(path, use).catch((error) => {
    if (!(error instanceof SubmissionError)) throw error;
    throw new OwnSetupError(`The earlier submission ${name} cannot be read; mend or remove it. ${error.message}`);
  });
}

/** Those of the very same group, or else those that share a student with it. */
function closestGroups(all: Found[], students: string[]): Found[] {
  const sharing = all.filter((other) => other.students.some((id) => students.includes(id)));
  const same = sharing.filter((other) => other.students.toSorted().join() === students.toSorted().join());
  return same.length > 0 ? same : sharing;
}
