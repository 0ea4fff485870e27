/** Lays a group's earlier submission between the base and the new one, which need only hold what changed since. */
import { SetupError, SubmissionError } from "../errors.ts";
import type { SourceTree } from "../source-tree.ts";
import { changedPaths } from "./diff.ts";
import { type Found, findSubmissions } from "./find.ts";
import { layOver } from "./layer.ts";
import { withUpload } from "./upload/index.ts";
import { listOf } from "./wording.ts";
import { readWork } from "./work.ts";

export interface Earlier {
  /** Absent when the group has no usable earlier submission. */
  tree?: SourceTree;
  notes: string[];
}

export async function layEarlier(folder: string, students: string[], base: SourceTree): Promise<Earlier> {
  const { submissions } = await findSubmissions([folder]).catch((error) => {
    throw error instanceof SetupError
      ? new SetupError(`The earlier submissions cannot be used. ${error.message}`)
      : error;
  });
  const matches = closestGroups(submissions, students);
  if (matches.length === 0) {
    const reason =
      students.length === 0 ? "this one's name holds no student id" : `none is from ${students.join(" or ")}`;
    return { notes: [`No earlier submission was laid under it: ${reason}.`] };
  }

  const trees: SourceTree[] = [];
  for (const { path, name } of matches) {
    try {
      trees.push(
        await withUpload(path, async (upload) => (await layOver(base, upload.entries, await readWork(upload))).tree),
      );
    } catch (error) {
      if (!(error instanceof SubmissionError)) throw error;
      throw new SubmissionError(
        `The earlier submission ${name}, which this one builds on, cannot be read. ${error.message}`,
      );
    }
  }
  if (trees.some((tree) => changedPaths(trees[0], tree).length > 0)) {
    const names = listOf(matches.map(({ name }) => name));
    throw new SubmissionError(
      `Its students have different earlier submissions: ${names}. Staff must leave only one of them.`,
    );
  }
  return { tree: trees[0], notes: [`The earlier submission ${matches[0].name} was laid under it.`] };
}

/** Those of the very same group, or else those that share a student with it. */
function closestGroups(all: Found[], students: string[]): Found[] {
  const sharing = all.filter((other) => other.students.some((id) => students.includes(id)));
  const same = sharing.filter((other) => other.students.toSorted().join() === students.toSorted().join());
  return same.length > 0 ? same : sharing;
}
