/** The practice kernel and its solution as plain files. `patch` makes the solution, so that our loader has an oracle. */
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { loadSubmission } from "../../../harness/submission/index.ts";
import { KERNEL_PATCHES, REFERENCE } from "../../kernel-patches/patches.ts";
import { folderWith } from "../../support/command.ts";

export const NAME = "OS_P3_9931001_9931002";
export const STUDENTS = ["9931001", "9931002"];

function filesIn(folder) {
  const paths = readdirSync(folder, { recursive: true }).filter((path) => statSync(join(folder, path)).isFile());
  const visible = paths.filter((path) => !path.startsWith("."));
  return Object.fromEntries(visible.sort().map((path) => [path, readFileSync(join(folder, path), "utf8")]));
}

function solve() {
  const tree = mkdtempSync(join(tmpdir(), "autograde-reference-"));
  try {
    cpSync(join(KERNEL_PATCHES, "base"), tree, { recursive: true });
    execFileSync("patch", ["-p1", "--fuzz=0", "--no-backup-if-mismatch", "-i", REFERENCE], { cwd: tree });
    return filesIn(tree);
  } finally {
    rmSync(tree, { recursive: true, force: true });
  }
}

/** Each maps paths to texts. */
export const BASE = filesIn(join(KERNEL_PATCHES, "base"));
export const WHOLE = solve();
export const CHANGED = only(WHOLE, (path) => WHOLE[path] !== BASE[path]);
export const PATCH = readFileSync(REFERENCE, "utf8");

export function only(files, keeps) {
  return Object.fromEntries(Object.entries(files).filter(([path]) => keeps(path)));
}

export function renamed(files, rename) {
  return Object.fromEntries(Object.entries(files).map(([path, data]) => [rename(path), data]));
}

export function rewritten(files, rewrite) {
  return Object.fromEntries(Object.entries(files).map(([path, data]) => [path, rewrite(data, path)]));
}

export const under = (folder, files) => renamed(files, (path) => `${folder}/${path}`);

export function textsOf(tree) {
  return Object.fromEntries([...tree].map(([path, bytes]) => [path, Buffer.from(bytes).toString()]));
}

/** Puts a file, or a folder of files, on the disk for one test, and gives its path. */
export function onDisk(content, name = `${NAME}.zip`) {
  const isFile = typeof content === "string" || content instanceof Uint8Array;
  return join(folderWith(isFile ? { [name]: content } : under(name, content)), name);
}

export function load(content, name = undefined, options = {}) {
  return loadSubmission(onDisk(content, name), { base: "practice", ...options });
}

/** Runs git in `cwd` with none of the user's settings. `day` dates a commit. */
export function git(cwd, args, day = 1) {
  const date = new Date(Date.UTC(2023, 0, day)).toISOString();
  const env = {
    PATH: process.env.PATH,
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_AUTHOR_DATE: date,
    GIT_COMMITTER_DATE: date,
  };
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  return execFileSync("git", [...identity, ...args], { cwd, env, encoding: "utf8", stdio: "pipe" });
}

/** Commits all that is in `cwd`, and gives the commit's short id. */
export function commit(cwd, day = 1) {
  git(cwd, ["add", "-A"]);
  git(cwd, ["commit", "-q", "-m", `Day ${day}`], day);
  return git(cwd, ["rev-parse", "HEAD"]).slice(0, 7);
}

export function repositoryWith(files, name = "starter") {
  const folder = onDisk(files, name);
  git(folder, ["init", "-q", "-b", "main"]);
  return folder;
}
