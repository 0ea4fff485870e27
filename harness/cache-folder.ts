/** Where everything that can be made again is kept: objects, cloned bases and the demo's zips. */
import { homedir } from "node:os";
import { join, resolve } from "node:path";

export function cacheFolder(): string {
  const { AUTOGRADE_CACHE, XDG_CACHE_HOME } = process.env;
  return resolve(AUTOGRADE_CACHE || join(XDG_CACHE_HOME || join(homedir(), ".cache"), "autograde"));
}
