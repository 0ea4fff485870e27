/** Paths inside a submission: relative, with forward slashes, and with "" for the top folder. */

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

export function folderOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf("/")));
}

/** Nearest first, and ending with the top folder. */
export function foldersAbove(path: string): string[] {
  const folders = [folderOf(path)];
  while (folders.at(-1) !== "") folders.push(folderOf(folders[folders.length - 1]));
  return folders;
}

/** The name without its last extension. */
export function stemOf(path: string): string {
  return nameOf(path).replace(/(?<=.)\.[^.]*$/, "");
}

export function joinPath(...parts: string[]): string {
  return parts.filter(Boolean).join("/");
}

/** What follows `folder` in `path`, or undefined if it lies elsewhere. */
export function below(folder: string, path: string): string | undefined {
  if (folder === "") return path;
  return path.startsWith(`${folder}/`) ? path.slice(folder.length + 1) : undefined;
}

/** Any path as one that stays inside. `escapes` tells that it was absolute, or climbed out with `..`. */
export function confine(raw: string): { path: string; escapes: boolean } {
  const slashed = raw
    .normalize("NFC")
    .replaceAll("\\", "/")
    .replace(/\p{Cc}/gu, "\uFFFD");
  const relative = slashed.replace(/^([a-z]:)?\/+/i, "");
  const parts: string[] = [];
  let escapes = relative !== slashed;
  for (const part of relative.split("/")) {
    if (part === "..") escapes = parts.pop() === undefined || escapes;
    else if (part !== "" && part !== ".") parts.push(part);
  }
  return { path: parts.join("/"), escapes };
}

/** The deepest folder that holds all the paths. */
export function commonFolder(paths: readonly string[]): string {
  let folder = folderOf(paths[0] ?? "");
  for (const path of paths) while (below(folder, path) === undefined) folder = folderOf(folder);
  return folder;
}

/** By code unit, so that the order is the same in every locale. */
export function byPath(a: { path: string }, b: { path: string }): number {
  return Number(a.path > b.path) - Number(a.path < b.path);
}

/** The items by key, each in its first order. */
export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
