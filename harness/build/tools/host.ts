/** Finds programs on the host, and says how to install the missing ones. The set-up script reads the same table. */
import { accessSync, constants, readFileSync, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { SetupError } from "../../errors.ts";
import { packagePath } from "../../package-root.ts";

export interface HostTool {
  title: string;
  purpose: string;
  /** Grading never uses it. */
  developersOnly?: boolean;
  /** Any one will do; the first is preferred. */
  programs: string[];
  /** By system. */
  packages: Record<string, string | undefined>;
}

interface HostTools {
  systems: Record<string, { name: string; install: string; asRoot: boolean }>;
  tools: Record<string, HostTool>;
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

export function findTool({ programs }: HostTool): string | undefined {
  return programs.map(findProgram).find(Boolean);
}

/** For each system that has any of these tools, the command that installs them. */
export function installCommands(tools: HostTool[]): { system: string; command: string; isHost: boolean }[] {
  return Object.entries(HOST_TOOLS.systems).flatMap(([id, { name, install, asRoot }]) => {
    const packages = tools.flatMap((tool) => tool.packages[id] ?? []);
    const command = [...(asRoot ? ["sudo"] : []), install, ...packages].join(" ");
    return packages.length > 0 ? [{ system: name, command, isHost: Boolean(findProgram(install.split(" ")[0])) }] : [];
  });
}

/** Gives the command for this host, or that for each system when the host's package manager is not one of theirs. */
export function notInstalled(cause: string, tool: HostTool): SetupError {
  const commands = installCommands([tool]);
  const own = commands.find(({ isHost }) => isHost);
  const lines = own ? [own.command] : commands.map(({ system, command }) => `${system}: ${command}`);
  return new SetupError([`${cause} Install it with:`, ...lines].join("\n  "));
}
