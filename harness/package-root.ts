/** Finds the files that ship beside the code, whether it runs from the sources or from `dist/`. */
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** The folder that holds the running code: the package itself, or its `dist/`. */
export const codeRoot: string = dirname(dirname(fileURLToPath(import.meta.url)));

/** Whether the running code is compiled JavaScript rather than the TypeScript sources. */
export const isCompiled: boolean = basename(import.meta.url).endsWith(".js");

/** A path inside the package, such as `packagePath("kernel-patches", "base")`. */
export function packagePath(...parts: string[]): string {
  return join(isCompiled ? dirname(codeRoot) : codeRoot, ...parts);
}

export function packageVersion(): string {
  return JSON.parse(readFileSync(packagePath("package.json"), "utf8")).version;
}
