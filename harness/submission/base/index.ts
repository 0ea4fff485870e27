/** Loads the starter tree. Whatever is wrong with it is the set-up's fault, and never a student's. */
import { existsSync } from "node:fs";
import { basename, resolve } from "node:path";
import { SetupError, SubmissionError } from "../../errors.ts";
import { packagePath } from "../../package-root.ts";
import type { SourceTree } from "../../source-tree.ts";
import { type Contents, readContents } from "../contents.ts";
import { layOver } from "../layer.ts";
import type { Entry } from "../upload/entry.ts";
import { withUpload } from "../upload/index.ts";
import { type Git, type Repository, repositoryAt, withGit } from "./git.ts";
import { type Commit, entriesAt, listCommits, resolveRevision } from "./history.ts";
import { cloneOf, isRemoteBase, refreshClone, withoutSecrets } from "./remote.ts";
import { chooseCommit } from "./revision.ts";

export interface Base {
  label: string;
  tree: SourceTree;
  notes: string[];
}

/** The commits of the repository that was read last, since a class is graded against one base. */
let lastListed: { references: string; commits: Commit[] } | undefined;

/** To be called once for each run. Throws a `SetupError` if the base is unusable, and else gives warnings. */
export async function checkBase(base: string): Promise<string[]> {
  const warnings = isRemoteBase(base) ? await refreshClone(splitRevision(base).place) : [];
  await loadBase(base);
  return warnings;
}

/** Where the base has a history and names no revision, `work` decides which is taken. */
export async function loadBase(base: string, work?: Contents): Promise<Base> {
  try {
    if (base === "practice")
      return { label: base, tree: await treeAt(packagePath("kernel-patches", "base")), notes: [] };
    const { place, revision } = splitRevision(base);
    const label = isRemoteBase(place) ? withoutSecrets(place) : basename(resolve(place));
    const repository = isRemoteBase(place) ? await cloneOf(place) : localRepository(place);
    if (!repository && revision !== undefined)
      throw new SetupError(`${place} is no git repository, so it has no revisions.`);
    if (!repository) return { label, tree: await treeAt(place), notes: [] };
    if (revision !== undefined) {
      return await withGit(repository, async (git) => atCommit(git, label, await resolveRevision(git, revision)));
    }
    return await fromHistory(repository, { place, label }, work);
  } catch (error) {
    if (!(error instanceof SubmissionError || error instanceof SetupError)) throw error;
    throw new SetupError(withoutSecrets(`The base ${base} cannot be used. ${error.message}`), { cause: error });
  }
}

function splitRevision(base: string): { place: string; revision?: string } {
  const mark = base.lastIndexOf("#");
  if (mark < 0 || existsSync(base)) return { place: base };
  return { place: base.slice(0, mark) || ".", revision: base.slice(mark + 1) || undefined };
}

function localRepository(place: string): Repository | undefined {
  return existsSync(`${place}/`) ? repositoryAt(place) : undefined;
}

async function fromHistory(
  repository: Repository,
  { place, label }: { place: string; label: string },
  work?: Contents,
): Promise<Base> {
  const asItStands = async (notes: string[]): Promise<Base> => ({ label, tree: await treeAt(place), notes });
  if (repository.hasWorkTree && !work) return asItStands([]);
  try {
    return await withGit(repository, async (git) => {
      const head = await resolveRevision(git, "HEAD");
      const commits = await commitsOf(git);
      const chosen = await chooseCommit(git, commits, work ?? { sources: [], patches: [] });
      const id = chosen?.id ?? head;
      // The folder itself stands for HEAD, so that changes that are not committed count.
      const base = id === head && repository.hasWorkTree ? await asItStands([]) : await atCommit(git, label, id);
      const day = chosen && new Date(chosen.time * 1000).toISOString().slice(0, 10);
      const note = `Of the base's revisions, ${id.slice(0, 7)} of ${day} fits the submission best, and was used.`;
      return { ...base, label: labelAt(label, id), notes: chosen && commits.length > 1 ? [note] : [] };
    });
  } catch (error) {
    if (!repository.hasWorkTree || !(error instanceof SetupError)) throw error;
    return asItStands([`The base's folder was used as it stands, since its history cannot be read. ${error.message}`]);
  }
}

async function commitsOf(git: Git): Promise<Commit[]> {
  const references = String(await git(["show-ref", "--head"]));
  if (lastListed?.references !== references) lastListed = { references, commits: await listCommits(git) };
  return lastListed.commits;
}

async function atCommit(git: Git, label: string, commit: string): Promise<Base> {
  return { label: labelAt(label, commit), tree: await starterTree(await entriesAt(git, commit)), notes: [] };
}

function labelAt(label: string, commit: string): string {
  return `${label}#${commit.slice(0, 7)}`;
}

function treeAt(path: string): Promise<SourceTree> {
  return withUpload(path, ({ entries }) => starterTree(entries));
}

async function starterTree(entries: Entry[]): Promise<SourceTree> {
  const { sources } = await readContents(entries);
  const { tree, whole } = await layOver(new Map(), entries, { sources, patches: [] });
  if (whole) return tree;
  throw new SetupError(
    "It is not a whole tree, with a Makefile, a linker script, the kernel's sources, init.c and sh.c.",
  );
}
