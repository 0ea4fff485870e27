/** Where one path lies in relation to another, with links followed. */
import { existsSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";

/** The absolute path with links resolved, as far as it exists. */
export function realPath(path: string): string {
  const absolute = resolve(path);
  const existing = ancestors(absolute).find((folder) => existsSync(folder)) ?? absolute;
  return join(realpathSync(existing), relative(existing, absolute));
}

/** Whether `path` is `folder` or lies below it. */
export function isWithin(path: string, folder: string): boolean {
  const route = relative(realPath(folder), realPath(path));
  return route.split(sep)[0] !== ".." && !isAbsolute(route);
}

export function isSamePlace(one: string, other: string): boolean {
  return realPath(one) === realPath(other);
}

/** The path itself, then each folder above it. */
export function ancestors(path: string): string[] {
  const absolute = resolve(path);
  const parent = dirname(absolute);
  return parent === absolute ? [absolute] : [absolute, ...ancestors(parent)];
}

export function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}
