/**
 * Chooses the `autograde.yaml` for a run, and decides whether a student may have written it. The file can name code
 * to run on the host, so this is a security boundary; docs/commands.md states the rules.
 */
import { existsSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { ancestors, isFolder, isWithin, realPath } from "./paths.ts";

const CONFIG_NAMES = ["autograde.yaml", "autograde.yml"];

export interface Situation {
  workingFolder: string;
  /** The submissions about to be graded. */
  submissions: string[];
  /** Whether the user named them, rather than taking the working folder by default. */
  named: boolean;
}

export interface FoundConfig {
  path?: string;
  /** Whether a student may have written it. */
  fromCheckout: boolean;
  /** Files that were passed over because they lie inside a submission. */
  ignored: string[];
}

export function findConfig({ workingFolder, submissions, named }: Situation): FoundConfig {
  const folders = submissions.filter(isFolder);
  const candidates = ancestors(workingFolder)
    .flatMap((folder) => CONFIG_NAMES.map((name) => join(folder, name)))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());
  const inside = candidates.filter((path) => folders.some((folder) => isWithin(dirname(path), folder)));
  const outside = candidates.find((path) => !inside.includes(path));

  if (outside === undefined) {
    return named ? { fromCheckout: false, ignored: inside } : { path: inside[0], fromCheckout: true, ignored: [] };
  }
  // A student's files can reach above the tree: an upload with the kernel in a subfolder, or a repository's root.
  const repository = repositoryOf(dirname(outside));
  const fromCheckout = folders.some(
    (folder) => isWithin(workingFolder, folder) || (repository !== undefined && repositoryOf(folder) === repository),
  );
  return { path: outside, fromCheckout, ignored: inside };
}

export function repositoryOf(path: string): string | undefined {
  return ancestors(realPath(path)).find((folder) => existsSync(join(folder, ".git")));
}
