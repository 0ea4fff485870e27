/**
 * Runs git. A repository on the host may be a student's, and its configuration can name commands, so git is never
 * pointed at it: git gets an empty repository of ours, with a copy of the references and a view of the objects.
 */
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { mkdir, mkdtemp, rm, writeFile } from "node:fs/promises";
import { devNull, tmpdir } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { SetupError } from "../../errors.ts";

/** Runs one git command and gives its output. Throws a `SetupError` if it fails. */
export type Git = (args: string[], input?: string) => Promise<Buffer>;

export interface Repository {
  /** Holds HEAD. */
  own: string;
  /** Holds the objects and the references. It is another folder for a linked work tree. */
  shared: string;
  hasWorkTree: boolean;
}

const MAX_SECONDS = 600;
const MAX_OUTPUT_BYTES = 256 * 1024 * 1024;
/** What a hook or a user's shell may have set to lead git to some other repository. */
const REPOSITORY_VARIABLES = /^GIT_(DIR|WORK_TREE|COMMON_DIR|INDEX_FILE|NAMESPACE|.*OBJECT_DIRECTOR(Y|IES))$/;

export async function runGit(args: string[], variables: Record<string, string>, input = ""): Promise<Buffer> {
  const { execa } = await import("execa");
  const inherited = Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.test(name));
  const env = { ...Object.fromEntries(inherited), LC_ALL: "C", GIT_TERMINAL_PROMPT: "0", ...variables };
  const result = await execa("git", args, {
    cwd: tmpdir(),
    env,
    extendEnv: false,
    input,
    encoding: "buffer",
    stripFinalNewline: false,
    maxBuffer: MAX_OUTPUT_BYTES,
    timeout: MAX_SECONDS * 1000,
    reject: false,
  });
  if (!result.failed) return Buffer.from(result.stdout.buffer, result.stdout.byteOffset, result.stdout.length);
  if (result.code === "ENOENT") throw new SetupError("git is not installed.");
  if (result.timedOut) throw new SetupError(`git took more than ${MAX_SECONDS} seconds.`);
  const lines = new TextDecoder().decode(result.stderr).trim().split("\n");
  const reason = lines.find((line) => line.startsWith("fatal: ")) ?? lines[0];
  throw new SetupError(`git says: ${reason.replace("fatal: ", "") || "it failed"}`);
}

/** The repository that the folder is, or whose work tree it is the top of. */
export function repositoryAt(folder: string): Repository | undefined {
  const dotGit = join(folder, ".git");
  const link = /^gitdir: (.+)/.exec(textOf(dotGit))?.[1];
  const hasWorkTree = existsSync(dotGit);
  const own = resolve(folder, link ?? (hasWorkTree ? ".git" : ""));
  const shared = resolve(own, textOf(join(own, "commondir")).trim());
  return existsSync(join(own, "HEAD")) && existsSync(join(shared, "objects"))
    ? { own, shared, hasWorkTree }
    : undefined;
}

export async function withGit<T>({ own, shared }: Repository, use: (git: Git) => Promise<T>): Promise<T> {
  const stand = await mkdtemp(join(tmpdir(), "autograde-git-"));
  try {
    await mkdir(join(stand, "refs"));
    await writeFile(join(stand, "HEAD"), textOf(join(own, "HEAD")));
    for (const file of ["packed-refs", "shallow", ...filesBelow(shared, "refs")]) {
      const text = textOf(join(shared, file));
      if (text === "") continue;
      await mkdir(dirname(join(stand, file)), { recursive: true });
      await writeFile(join(stand, file), text);
    }
    const variables = {
      GIT_DIR: stand,
      GIT_OBJECT_DIRECTORY: join(shared, "objects"),
      GIT_CONFIG_NOSYSTEM: "1",
      GIT_CONFIG_GLOBAL: devNull,
      GIT_NO_REPLACE_OBJECTS: "1",
    };
    return await use((args, input) => runGit(args, variables, input));
  } finally {
    await rm(stand, { recursive: true, force: true });
  }
}

/** The contents of objects, by id. One that the repository lacks is left out. */
export async function readObjects(git: Git, ids: Iterable<string>): Promise<Map<string, Buffer>> {
  const objects = new Map<string, Buffer>();
  const wanted = [...new Set(ids)];
  const output = wanted.length === 0 ? Buffer.alloc(0) : await git(["cat-file", "--batch"], `${wanted.join("\n")}\n`);
  for (let offset = 0; offset < output.length; ) {
    const start = output.indexOf("\n", offset) + 1;
    const [id, , size] = output.toString("latin1", offset, start - 1).split(" ");
    if (size !== undefined) objects.set(id, output.subarray(start, start + Number(size)));
    offset = size === undefined ? start : start + Number(size) + 1;
  }
  return objects;
}

function textOf(file: string): string {
  return statSync(file, { throwIfNoEntry: false })?.isFile() ? readFileSync(file, "utf8") : "";
}

function filesBelow(top: string, folder: string): string[] {
  const path = join(top, folder);
  if (!existsSync(path)) return [];
  return readdirSync(path, { withFileTypes: true }).flatMap((entry) => {
    const child = relative(top, join(path, entry.name));
    return entry.isDirectory() ? filesBelow(top, child) : [child];
  });
}
