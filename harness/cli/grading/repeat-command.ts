/**
 * The command that grades one submission again, for a failure's report. It holds only what decides the grade, as the
 * user typed it, so that results are the same for any `--jobs`, `--out`, `--format` or `--shard`.
 */
import { existsSync } from "node:fs";
import { isAbsolute, join, relative } from "node:path";
import { ancestors, isSamePlace, isWithin } from "../../config/paths.ts";
import type { SettingFlags } from "../../config/settings.ts";
import { quote } from "../../grade/command.ts";
import { packagePath } from "../../package-root.ts";

/** No path stands for the working folder. */
export function repeatCommand(path: string | undefined, flags: SettingFlags): string {
  return [...launcher(), ...(path === undefined ? [] : [asArgument(path)]), ...deciding(flags)].map(quote).join(" ");
}

/** `npx` is named only where it finds this package: anywhere else it would download whatever bears the name. */
export function launcher(): string[] {
  const project = ancestors(".").find((folder) =>
    ["package.json", "node_modules"].some((name) => existsSync(join(folder, name))),
  );
  if (project === undefined) return ["autograde"];
  return isSamePlace(project, packagePath()) || existsSync(join(project, "node_modules", ".bin", "autograde"))
    ? ["npx", "autograde"]
    : ["autograde"];
}

function deciding(flags: SettingFlags): string[] {
  const valued = (["config", "base", "earlier", "assignment", "build"] as const).flatMap((name) => {
    const value = flags[name];
    return value ? [`--${name}`, value] : [];
  });
  return flags.config === false ? ["--no-config", ...valued] : valued;
}

/** Keeps a path from being read as a flag, or a folder from being read as a command such as `demo`. */
function asArgument(path: string): string {
  const short = isAbsolute(path) && !isWithin(path, ".") ? path : relative(".", path) || ".";
  return /^(-|[a-z-]+$)/.test(short) ? `./${short}` : short;
}
