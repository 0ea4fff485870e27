/** Reads commits and their files from a repository. */
import { SetupError } from "../../errors.ts";
import { kindOf } from "../kinds.ts";
import { MAX_FILE_BYTES } from "../limits.ts";
import { confine } from "../paths.ts";
import type { Entry } from "../upload/entry.ts";
import { type Git, readObjects } from "./git.ts";

export interface Commit {
  id: string;
  /** Seconds since 1970. */
  time: number;
  /** How long it was the newest on its branch. Infinite for the one that still is. */
  lifetime: number;
  /** Whether it is HEAD or one of HEAD's ancestors. */
  onHead: boolean;
  /** The files of its top folder, and of each folder in that: blob ids by name. Commits share these maps. */
  folders: ReadonlyMap<string, string>[];
}

/** For HEAD, and again for all other branches together. */
const MAX_COMMITS = 2000;
const ID_BYTES = 20;
const FOLDER_MODE = "40000";

export async function resolveRevision(git: Git, revision: string): Promise<string> {
  const names = [revision, `origin/${revision}`].map((name) => `${name.replace(/[\r\n]/g, "")}^{commit}\n`);
  const found = /^([0-9a-f]{40}) commit/m.exec(String(await git(["cat-file", "--batch-check"], names.join(""))));
  if (!found) throw new SetupError(`Its repository has no revision ${revision}.`);
  return found[1];
}

/** The commits of the branches that hold a Makefile and a linker script, HEAD's first, and newest first. */
export async function listCommits(git: Git): Promise<Commit[]> {
  const list = async (...range: string[]): Promise<string[][]> => {
    const output = await git(["rev-list", `--max-count=${MAX_COMMITS}`, "--format=%H %T %ct %P", ...range, "--"]);
    return String(output)
      .split("\n")
      .filter((line) => /^[0-9a-f]{40} /.test(line))
      .map((line) => line.trim().split(" "));
  };
  const own = await list("HEAD");
  const rows = [...own, ...(await list("--branches", "--remotes", "--tags", "--not", "HEAD"))];
  const replacedAt = new Map<string, number>();
  for (const [, , time, ...parents] of rows) {
    for (const parent of parents) replacedAt.set(parent, Math.min(Number(time), replacedAt.get(parent) ?? Infinity));
  }

  const tops = await readFolders(
    git,
    rows.map(([, tree]) => tree),
  );
  const inner = await readFolders(
    git,
    [...tops.values()].flatMap(({ folders }) => folders),
  );
  const hasScript = new Set(
    [...inner].filter(([, { files }]) => [...files.keys()].some((name) => name.endsWith(".ld"))).map(([id]) => id),
  );
  return rows.flatMap(([id, tree, time], index) => {
    const top = tops.get(tree);
    if (!top?.files.has("makefile") || !top.folders.some((folder) => hasScript.has(folder))) return [];
    const folders = [top.files, ...top.folders.flatMap((folder) => inner.get(folder)?.files ?? [])];
    const lifetime = index === 0 ? Infinity : (replacedAt.get(id) ?? Infinity) - Number(time);
    return [{ id, time: Number(time), lifetime, onHead: index < own.length, folders }];
  });
}

/** A commit's files, as if they were an archive's. */
export async function entriesAt(git: Git, commit: string): Promise<Entry[]> {
  const listing = String(await git(["ls-tree", "-r", "-l", "-z", commit]));
  const files = [...listing.matchAll(/100\d{3} blob (\w+) +(\d+)\t([^\0]+)\0/g)]
    .map(([, id, size, path]) => ({ id, size: Number(size), path: confine(path).path }))
    .filter(({ path, size }) => size <= MAX_FILE_BYTES && ["source", "other"].includes(kindOf(path)));
  const objects = await readObjects(
    git,
    files.map(({ id }) => id),
  );
  if (/ BAD\t/.test(listing) || files.some(({ id }) => !objects.has(id))) {
    throw new SetupError(`Its repository lacks files of ${commit.slice(0, 7)}, as a partial clone does.`);
  }
  return files.map(({ id, path, size }) => ({ path, size, read: async () => objects.get(id) as Buffer }));
}

interface Folder {
  /** Blob ids by name in lower case. */
  files: Map<string, string>;
  folders: string[];
}

/** A tree object is a run of `mode name\0` and a binary id. */
async function readFolders(git: Git, ids: string[]): Promise<Map<string, Folder>> {
  const parsed = new Map<string, Folder>();
  const shared = new Map<string, string>();
  // Thousands of trees repeat the same few names and ids.
  const once = (text: string): string => {
    if (!shared.has(text)) shared.set(text, text);
    return shared.get(text) as string;
  };
  for (const [id, bytes] of await readObjects(git, ids)) {
    const folder: Folder = { files: new Map(), folders: [] };
    for (let start = 0, end = bytes.indexOf(0); end >= 0; start = end + 1 + ID_BYTES, end = bytes.indexOf(0, start)) {
      const space = bytes.indexOf(" ", start);
      const child = once(bytes.toString("hex", end + 1, end + 1 + ID_BYTES));
      if (bytes.toString("latin1", start, space) === FOLDER_MODE) folder.folders.push(child);
      else folder.files.set(once(bytes.toString("utf8", space + 1, end).toLowerCase()), child);
    }
    parsed.set(id, folder);
  }
  return parsed;
}
