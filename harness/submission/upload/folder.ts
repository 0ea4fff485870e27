/** Lists a folder on the host without following its links, and without opening pipes or devices. */
import { constants, lstatSync, readdirSync, readlinkSync, type Stats } from "node:fs";
import { readFile } from "node:fs/promises";
import { sep } from "node:path";
import { messageOf, OwnSetupError } from "../../errors.ts";
import { decodeText } from "../../text.ts";
import { isToolFolder } from "../kinds.ts";
import type { Budget } from "../limits.ts";
import { joinPath } from "../paths.ts";
import { type Entry, entryPath, linkEntry } from "./entry.ts";

/** `wanted` chooses among the folder's own children. */
export function listFolder(folder: string, budget: Budget, wanted = (_name: string): boolean => true): Entry[] {
  const entries: Entry[] = [];
  // Host paths are bytes, since a name from another system's archive need not be UTF-8.
  const visit = (host: Buffer, prefix: string): void => {
    for (const bytes of onHost(host, () => readdirSync(host, "buffer"))) {
      const name = decodeText(bytes);
      if (prefix === "" && !wanted(name)) continue;
      budget.spend("entries", 1);
      const child = Buffer.concat([host, Buffer.from(sep), bytes]);
      const path = joinPath(prefix, name);
      // An editor's temporary file may be gone already.
      const stats = onHost(child, () => lstatSync(child, { throwIfNoEntry: false }));
      if (stats?.isSymbolicLink()) entries.push(linkEntry(path, readlinkSync(child, "utf8")));
      else if (stats?.isFile()) entries.push(fileEntry(child, path, stats));
      else if (stats?.isDirectory() && !isToolFolder(name)) visit(child, entryPath(path).path);
    }
  };
  visit(Buffer.from(folder), "");
  return entries;
}

function fileEntry(host: Buffer, path: string, { size }: Stats): Entry {
  const flag = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
  return { ...entryPath(path), size, read: () => readFile(host, { flag }).catch((error) => unreadable(host, error)) };
}

function onHost<T>(path: Buffer, action: () => T): T {
  try {
    return action();
  } catch (error) {
    return unreadable(path, error);
  }
}

/** What the host will not let us read is no fault of the student's. */
export function unreadable(path: Buffer | string, error: unknown): never {
  throw new OwnSetupError(`${path} cannot be read: ${messageOf(error).replace(/, \w+ '.*$/s, "")}.`, { cause: error });
}
