/**
 * Finds what a path names. Besides a file or a folder, that may be a place inside a class's archive
 * (`class.zip/group/work.zip`), or the files that a course site marked as one person's (`downloads/name_123`).
 */
import { type Stats, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { basename, dirname, resolve } from "node:path";
import { SetupError, SubmissionError } from "../../errors.ts";
import { Budget, classLimits } from "../limits.ts";
import { siteName } from "../names.ts";
import { below, folderOf, joinPath, nameOf } from "../paths.ts";
import type { Archives } from "./archive.ts";
import type { Content, Entry } from "./entry.ts";
import { listFolder, unreadable } from "./folder.ts";

export interface Located {
  name: string;
  form: "folder" | "archive" | "file";
  entries: Entry[];
}

/** With `listOnly`, entries may be unreadable, which spares memory. */
export async function locate(path: string, archives: Archives, budget: Budget, listOnly = false): Promise<Located> {
  const { host, stats, inner } = splitPath(path);
  const name = basename(resolve(path));
  const openFile = async (content: Content, size: number, read: Entry["read"]): Promise<Located> => {
    const entries = await archives.list(content, name, budget, () => !listOnly);
    return entries ? { name, form: "archive", entries } : { name, form: "file", entries: [{ path: name, size, read }] };
  };

  if (!stats.isFile() && !stats.isDirectory()) throw new SetupError(`${path} is neither a file nor a folder.`);
  if (inner === "" && stats.isDirectory()) return { name, form: "folder", entries: listFolder(host, budget) };
  if (inner === "") return openFile({ file: host, size: stats.size }, stats.size, () => readFile(host));

  const isPart = (path: string): boolean => path === inner || partOf(inner, path) !== undefined;
  const all = stats.isDirectory()
    ? listFolder(host, budget, isPart)
    : await archives.list(
        { file: host, size: stats.size },
        basename(host),
        new Budget(classLimits(stats.size)),
        isPart,
      );
  const file = all?.find((entry) => entry.path === inner);
  if (file) {
    if (file.link !== undefined) throw new SubmissionError(`${name} is a link, and links are not followed.`);
    budget.admitArchive(file.size);
    const bytes = await file.read();
    return openFile(bytes, bytes.length, async () => bytes);
  }
  const entries = (all ?? []).flatMap((entry) => {
    const part = partOf(inner, entry.path);
    return part === undefined ? [] : [{ ...entry, path: part }];
  });
  if (entries.length === 0) throw new SetupError(`${path} does not exist.`);
  if (stats.isFile()) budget.spend("entries", entries.length);
  return { name, form: "folder", entries };
}

/** The path of a file within the folder or the person's group `inner`. */
function partOf(inner: string, path: string): string | undefined {
  const [first, ...rest] = below(folderOf(inner), path)?.split("/") ?? [];
  const site = first === undefined ? undefined : siteName(first);
  return below(inner, path) ?? (site?.owner === nameOf(inner) ? joinPath(site.file, ...rest) : undefined);
}

/** The longest part of the path that exists on the host, and the rest. */
function splitPath(path: string): { host: string; stats: Stats; inner: string } {
  let inner = "";
  for (let host = resolve(path); ; host = dirname(host)) {
    try {
      return { host, stats: statSync(host), inner };
    } catch (error) {
      const missing = ["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "");
      if (!missing || host === dirname(host)) unreadable(path, error);
      inner = joinPath(basename(host), inner);
    }
  }
}
