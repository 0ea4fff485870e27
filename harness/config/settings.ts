/** Joins the command line's flags with `autograde.yaml`. A flag wins; paths in the file are relative to the file. */
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { SetupError } from "../errors.ts";
import { packagePath } from "../package-root.ts";
import { DEFAULT_ASSIGNMENT } from "../rubric/default.ts";
import { isRemoteBase } from "../submission/index.ts";
import { type FoundConfig, findConfig, type Situation } from "./find.ts";
import type { Config } from "./schema.ts";

export interface Settings extends Omit<Config, "version" | "points"> {
  points?: Record<string, number>;
}

export interface SettingFlags extends Omit<Settings, "points"> {
  /** A file that the user vouches for, or false for none. Default: search from the working folder. */
  config?: string | false;
}

export interface LoadedSettings {
  settings: Settings;
  /** The settings that were taken from a file that a student may have written. */
  fromCheckout: (keyof Settings)[];
  warnings: string[];
}

const FLAG_KEYS = ["base", "assignment", "only", "seed", "earlier", "overrides", "hostSeconds", "build"] as const;

export async function loadSettings(flags: SettingFlags, situation: Situation): Promise<LoadedSettings> {
  const given: Settings = Object.fromEntries(
    FLAG_KEYS.flatMap((key) => (flags[key] === undefined ? [] : [[key, flags[key]]])),
  );
  const shown = (path: string): string => relative(situation.workingFolder, path);
  const found = chooseConfig(flags.config, situation);
  const warnings = found.ignored.map((path) => `${shown(path)} is ignored, because it lies inside the submission.`);
  if (found.path === undefined) return { settings: given, fromCheckout: [], warnings };

  const file = await readConfig(found.path);
  if (given.assignment !== undefined && !isSameAssignment(given.assignment, file.assignment)) {
    for (const key of (["points", "only"] as const).filter((each) => file[each] && !given[each])) {
      warnings.push(`\`${key}\` in ${shown(found.path)} is ignored, because it is for another assignment.`);
      delete file[key];
    }
  }
  for (const key of Object.keys(given)) delete file[key as keyof Settings];
  const refused = flags.config === undefined && needsConsent(file, found.fromCheckout);
  if (refused) {
    throw new SetupError(
      `${shown(found.path)} ${refused}, so it is not used unasked.\n` +
        `If you trust the file, pass --config ${shown(found.path)}. To do without it, pass --no-config.`,
    );
  }
  const fromCheckout = found.fromCheckout ? (Object.keys(file) as (keyof Settings)[]) : [];
  return { settings: { ...file, ...given }, fromCheckout, warnings };
}

function chooseConfig(flag: SettingFlags["config"], situation: Situation): FoundConfig {
  if (flag === undefined) return findConfig(situation);
  return {
    path: flag === false ? undefined : resolve(situation.workingFolder, flag),
    fromCheckout: false,
    ignored: [],
  };
}

function isSameAssignment(flag: string, inFile = DEFAULT_ASSIGNMENT): boolean {
  const place = (name: string): string =>
    isBundled(name) ? name : resolve(name).replace(/[/\\]assignment\.yaml$/, "");
  return place(flag) === place(inFile);
}

/** What the file asks for that only the user may allow, if anything. */
function needsConsent(file: Settings, fromCheckout: boolean): string | undefined {
  if (file.build === "make") return "sets `build: make`, which runs the submission's Makefile on this machine";
  if (!fromCheckout) return undefined;
  const origin = "may have come with the submission, and";
  if (file.assignment !== undefined && !isBundled(file.assignment)) {
    return `${origin} names an assignment that is not bundled, whose checks could run code on this machine`;
  }
  return file.overrides === undefined ? undefined : `${origin} names overrides, which are for staff to give`;
}

async function readConfig(path: string): Promise<Settings> {
  const [{ readYamlFile }, { configSchema }] = await Promise.all([
    import("../rubric/yaml-file.ts"),
    import("./schema.ts"),
  ]);
  const { version: _version, points, ...rest } = (await readYamlFile(path, configSchema)) ?? {};
  const settings: Settings = points ? { ...rest, points } : rest;
  const locate = (value: string): string =>
    value.startsWith("~/") ? join(homedir(), value.slice(2)) : resolve(dirname(path), value);

  if (settings.base && settings.base !== "practice" && !isRemoteBase(settings.base))
    settings.base = locate(settings.base);
  if (settings.assignment && !isBundled(settings.assignment)) settings.assignment = locate(settings.assignment);
  if (settings.earlier) settings.earlier = locate(settings.earlier);
  if (settings.overrides) settings.overrides = locate(settings.overrides);
  return settings;
}

function isBundled(assignment: string): boolean {
  return /^[\w-]+$/.test(assignment) && existsSync(packagePath("rubrics", assignment));
}
