/** Hashes an assignment's files, by which a stored result is known to have been graded under the same rules. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { packagePath } from "../package-root.ts";
import type { Assignment } from "./assignment.ts";

/** A relative import, or a C include in quotes. */
const REFERENCE = /(?:from|import)\s*\(?["'](\.[^"']+)["']|#\s*include\s*"([^"]+)"/g;

/** Covers the YAML, the probes and the checks, and what those include or import by a relative path. */
export function hashAssignment({ files, checks }: Assignment): string {
  const named = checks.flatMap(({ probes, body }) => ("file" in body ? [...probes, body.file] : probes));
  const sharedProbes = readdirSync(packagePath("rubrics", "probes")).sort();
  const reached = new Set([...files, ...named, ...sharedProbes.map((name) => packagePath("rubrics", "probes", name))]);
  const hash = createHash("sha256");
  for (const file of reached) {
    const bytes = readFileSync(file);
    hash.update(`${bytes.length}:`).update(bytes);
    for (const [, imported, included] of bytes.toString().matchAll(REFERENCE)) {
      const path = resolve(dirname(file), imported ?? included);
      const candidates = imported ? [path, path.replace(/(\.js)?$/, ".ts"), `${path}/index.ts`] : [path];
      const found = candidates.find((each) => statSync(each, { throwIfNoEntry: false })?.isFile());
      if (found) reached.add(found);
    }
  }
  return hash.digest("hex");
}
