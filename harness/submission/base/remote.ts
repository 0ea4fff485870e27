/** Keeps a bare clone of a base that is named by URL, so that a class is graded with one download. */
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, mkdtemp, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import { cacheFolder } from "../../cache-folder.ts";
import { SetupError } from "../../errors.ts";
import { type Repository, runGit } from "./git.ts";

/** Without `ext`, which runs a command. */
const VARIABLES = { GIT_ALLOW_PROTOCOL: "https:http:ssh:git:file" };

/** A URL, or git's short form `user@host:path`. */
export function isRemoteBase(base: string): boolean {
  return /^[a-z][a-z0-9+.-]*:\/\//i.test(base) || /^\w[\w.-]*@[\w.-]+:/.test(base);
}

/** The text without the user names and tokens of the URLs in it. */
export function withoutSecrets(text: string): string {
  return text.replace(/(https?:\/\/)[^/@\s]*@/gi, "$1");
}

export async function cloneOf(url: string): Promise<Repository> {
  const folder = folderFor(url);
  if (!existsSync(folder)) {
    await mkdir(dirname(folder), { recursive: true });
    const fresh = await mkdtemp(`${folder}-`);
    try {
      await runGit(["clone", "--quiet", "--bare", "--template=", "--", url, fresh], VARIABLES);
      await runGit(["--git-dir", fresh, "remote", "set-url", "origin", withoutSecrets(url)], VARIABLES);
      // Another process may have finished first.
      await rename(fresh, folder).catch((error) => (existsSync(folder) ? undefined : Promise.reject(error)));
    } finally {
      await rm(fresh, { recursive: true, force: true });
    }
  }
  return { own: folder, shared: folder, hasWorkTree: false };
}

/** Brings an existing clone up to date. Gives a warning if that fails, since the clone can still be used. */
export async function refreshClone(url: string): Promise<string[]> {
  const folder = folderFor(url);
  if (!existsSync(folder)) return [];
  const references = ["+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"];
  try {
    await runGit(
      ["--git-dir", folder, "fetch", "--quiet", "--no-write-fetch-head", "--", url, ...references],
      VARIABLES,
    );
    return [];
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    return [withoutSecrets(`${url} cannot be reached, so the copy from an earlier run is used. ${error.message}`)];
  }
}

function folderFor(url: string): string {
  return join(cacheFolder(), "bases", createHash("sha256").update(url).digest("hex").slice(0, 32));
}
