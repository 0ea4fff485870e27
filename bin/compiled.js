// Tells whether dist/ may stand in for the TypeScript sources. Plain JavaScript, since it runs before either is loaded.
import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

/** Written last by a build, and dated to its start. */
export const stamp = join(root, "dist", "built");

const SOURCE_FOLDERS = ["emulator", "harness", "rubrics"];

/** @returns {boolean} */
export function isCompiledCurrent() {
  if (!existsSync(stamp)) return false;
  // An installed package cannot be rebuilt, and its files' times mean nothing.
  if (!existsSync(join(root, "tsconfig.json"))) return true;
  const built = statSync(stamp).mtimeMs;
  return SOURCE_FOLDERS.every((folder) =>
    readdirSync(join(root, folder), { recursive: true, encoding: "utf8" })
      .filter((file) => file.endsWith(".ts"))
      .every((file) => statSync(join(root, folder, file)).mtimeMs <= built),
  );
}
