/** The files that an assignment consists of: to copy it, and to know that a stored result was graded under the same. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { packagePath } from "../package-root.ts";
import type { Assignment } from "./assignment.ts";

/** A relative import, or a C include in quotes. */
const REFERENCE = /(?:from|import)\s*\(?["'](\.[^"']+)["']|#\s*include\s*"([^"]+)"/g;

/**
 * The YAML, the probes and the checks, and what those include or import by a relative path, by their absolute paths.
 * The grader's own code is left out.
 */
export function assignmentFiles({ files, checks }: Assignment): Map<string, Buffer> {
  const named = checks.flatMap(({ probes, body }) => ("file" in body ? [...probes, body.file] : probes));
  const reached = new Set([...files, ...named]);
  const contents = new Map<string, Buffer>();
  for (const file of reached) {
    const bytes = readFileSync(file);
    contents.set(file, bytes);
    for (const [, imported, included] of bytes.toString().matchAll(REFERENCE)) {
      const path = resolve(dirname(file), imported ?? included);
      const candidates = imported ? [path, path.replace(/(\.js)?$/, ".ts"), `${path}/index.ts`] : [path];
      const found = candidates.find((each) => statSync(each, { throwIfNoEntry: false })?.isFile());
      if (found && found !== packagePath("harness", "index.ts")) reached.add(found);
    }
  }
  return contents;
}

/** Also covers the puppet and the headers that every probe may use. */
export function hashAssignment(assignment: Assignment): string {
  const folder = packagePath("rubrics", "probes");
  const shared = readdirSync(folder)
    .sort()
    .map((name) => readFileSync(resolve(folder, name)));
  const hash = createHash("sha256");
  for (const bytes of [...assignmentFiles(assignment).values(), ...shared])
    hash.update(`${bytes.length}:`).update(bytes);
  return hash.digest("hex");
}
