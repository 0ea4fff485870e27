/** The demo's class: the reference solution and patches on top of it, packed as students hand them in. */
import { copyFile, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packagePath } from "../../package-root.ts";
import { changedPaths, loadSubmission, type Submission, zipFiles } from "../../submission/index.ts";
import { writeAtomically } from "../../write-file.ts";

export interface Example {
  /** The archive's name. Its ids are nobody's. */
  name: string;
  about: string;
  /** Under kernel-patches/, in the order that they apply. */
  patches: string[];
}

const example = (ids: string, about: string, ...patches: string[]): Example => ({
  name: `OS_P3_${ids}.zip`,
  about,
  patches: ["reference.patch", ...patches],
});

/** The one whose whole report is shown. */
export const FEATURED: Example = example(
  "9900005_9900006",
  "fork leaves the parent's pages writable",
  "mutants/fork-leaves-parent-writable.patch",
);

export const EXAMPLES: readonly Example[] = [
  example("9900001_9900002", "the reference solution"),
  example("9900003_9900004", "another correct solution, with atomic counts", "variants/atomic-counts.patch"),
  FEATURED,
  example("9900007_9900008", "nothing takes the reference counts' lock", "mutants/counts-unlocked.patch"),
  example("9900009_9900010", "top prints constants", "mutants/top-constants.patch"),
];

/** Writes the example's changed files as a zip in `folder`, and gives its path. */
export async function writeExample({ name, patches }: Example, folder: string): Promise<string> {
  const { tree, base } = await applySeries(patches);
  const changed = changedPaths(base?.tree ?? new Map(), tree);
  const files = new Map([...tree].filter(([file]) => changed.includes(file)));
  const path = join(folder, name);
  await writeAtomically(path, await zipFiles(name.replace(/\.zip$/, ""), files));
  return path;
}

async function applySeries(patches: string[]): Promise<Submission> {
  const series = await mkdtemp(join(tmpdir(), "autograde-demo-"));
  try {
    for (const [index, patch] of patches.entries()) {
      await copyFile(packagePath("kernel-patches", patch), join(series, `${index + 1}.patch`));
    }
    return await loadSubmission(series, { base: "practice" });
  } finally {
    await rm(series, { recursive: true, force: true });
  }
}
