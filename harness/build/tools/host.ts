/** Finds programs on the host, and says how to install the missing ones. The set-up script reads the same table. */
import { accessSync, constants, readFileSync, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { packagePath } from "../../package-root.ts";

interface HostTools {
  compilerPrefixes: string[];
  systems: Record<string, { name: string; manager: string; install: string }>;
  /** By tool, then by system. */
  packages: Record<string, Record<string, string | undefined>>;
}

export const HOST_TOOLS: HostTools = JSON.parse(
  readFileSync(packagePath("harness", "build", "host-tools.json"), "utf8"),
);

/** Relative folders on PATH are passed over, since the working folder may be a submission. */
export function findProgram(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter).filter((folder) => isAbsolute(folder));
  return (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** The command for this host, or one line for each system when the host's package manager is not one of theirs. */
export function installCommands(tool: string): string[] {
  const systems = Object.entries(HOST_TOOLS.systems);
  const own = systems.find(([, { manager }]) => findProgram(manager));
  return (own ? [own] : systems).flatMap(([id, { name, install }]) => {
    const packages = HOST_TOOLS.packages[tool][id];
    return packages ? [own ? `${install} ${packages}` : `${name}: ${install} ${packages}`] : [];
  });
}
