/** Hashes of all that decides a result, by which a stored one is known to still hold. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { compilerVersion } from "../build/index.ts";
import { assignmentFingerprint } from "../grade/index.ts";
import type { GradeOptions } from "../grade/options.ts";
import { packagePath } from "../package-root.ts";
import type { Submission } from "../submission/types.ts";

const CODE_FOLDERS = ["emulator", "harness", "rubrics"];
const CODE_FILE = /\.ts$/;

/** The assignment, the compiler and the grader itself. Throws a `SetupError` when one of the first two is unusable. */
export async function runFingerprint(options: GradeOptions): Promise<string> {
  const hash = createHash("sha256");
  hash.update(JSON.stringify([await assignmentFingerprint(options), await compilerVersion()]));
  // The code itself, since an install from git changes it without changing the version number.
  hash.update(readFileSync(packagePath("package.json")));
  for (const folder of CODE_FOLDERS.map((name) => packagePath(name))) {
    const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).filter((file) => CODE_FILE.test(file));
    for (const file of files.sort()) hash.update(file).update(readFileSync(join(folder, file)));
  }
  return hash.digest("hex");
}

/** Hashes the submission as loaded, which covers its base's revision and its earlier layer as well as its own bytes. */
export function submissionFingerprint(run: string, submission: Submission, options: GradeOptions): string {
  const { only, points, seed = 1, build = "read" } = options;
  return sha256(JSON.stringify([run, { only, points, seed, build }, submission], hashTrees));
}

function hashTrees(_key: string, value: unknown): unknown {
  return value instanceof Map ? [...value].map(([file, bytes]) => [file, sha256(bytes)]).sort() : value;
}

function sha256(data: string | Uint8Array): string {
  return createHash("sha256").update(data).digest("hex");
}
