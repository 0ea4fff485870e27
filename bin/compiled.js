// Tells whether dist/ may stand in for the TypeScript sources. Plain JavaScript, since it runs before either is loaded.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** Written last by a build. It holds the `sourcesHash` of the build's start. */
export const stamp = join(root, "dist", "built");

const SOURCE_FOLDERS = ["emulator", "harness", "rubrics", "scripts"];
const SOURCE_FILE = /\.(ts|js|json|yaml)$/;

/** @returns {boolean} */
export function isCompiledCurrent() {
  if (!existsSync(stamp)) return false;
  // An installed package cannot be rebuilt.
  return !existsSync(join(root, "tsconfig.json")) || readFileSync(stamp, "utf8") === sourcesHash();
}

/**
 * By content, since a file that is removed, or put back with its old date, changes the program too.
 * @returns {string}
 */
export function sourcesHash() {
  const hash = createHash("sha1");
  const lock = join(root, "package-lock.json");
  if (existsSync(lock)) hash.update(readFileSync(lock));
  for (const folder of SOURCE_FOLDERS) {
    const files = readdirSync(join(root, folder), { recursive: true, encoding: "utf8" });
    for (const file of files.filter((name) => SOURCE_FILE.test(name)).sort()) {
      hash.update(`${folder}/${file}\0`).update(readFileSync(`${root}${folder}/${file}`));
    }
  }
  return hash.digest("hex");
}
