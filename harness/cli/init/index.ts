/** Works out every file that `init` is to write, and writes them only if none would replace the user's work. */
import { existsSync, readFileSync } from "node:fs";
import { loadSettings } from "../../config/settings.ts";
import { SetupError } from "../../errors.ts";
import { readPlan } from "../../grade/plan.ts";
import { checkBase } from "../../submission/index.ts";
import { writeAtomically } from "../../write-file.ts";
import { launcher } from "../grading/repeat-command.ts";
import { print, warn } from "../terminal.ts";
import { type ConfigFlags, configText } from "./config-file.ts";
import type { Course, Files } from "./course.ts";
import { CARRIED_BASE, githubFiles } from "./github.ts";
import { BUNDLE_NAME, gradescopeBundle } from "./gradescope.ts";

export interface InitFlags extends ConfigFlags {
  github?: boolean;
  githubClass?: number;
  gradescope?: boolean;
  install?: string;
  force?: boolean;
}

export async function init(flags: InitFlags): Promise<void> {
  const existing = ["autograde.yaml", "autograde.yml"].find((name) => existsSync(name));
  const situation = { workingFolder: process.cwd(), submissions: [], named: true };
  const { settings: loaded } = await loadSettings({ ...flags, config: existing ?? false }, situation);
  const settings = { ...loaded, points: { ...loaded.points, ...flags.points } };
  const { assignment } = await readPlan(settings);
  if (settings.base !== undefined) await checkBase(settings.base);

  const course: Course = { configName: existing ?? "autograde.yaml", settings, assignment, install: flags.install };
  const files: Files = await githubFiles(course, flags);
  if (flags.gradescope) files.set(BUNDLE_NAME, await gradescopeBundle(course));
  const changed = [...files].filter(([path, content]) => !holds(path, content));
  const taken = changed.map(([path]) => path).filter((path) => existsSync(path));
  if (taken.length > 0 && !flags.force) {
    throw new SetupError(`Nothing was written, because it would change ${taken.join(", ")}. Pass --force to do so.`);
  }

  // A student's clone has to find the starter too, and staff's own path means nothing there.
  const base = flags.github && files.has(CARRIED_BASE) ? CARRIED_BASE : flags.base;
  // This one is edited in place and not replaced, so it needs no --force.
  const config = configText(existing, { ...flags, base }, assignment);
  if (!holds(course.configName, config)) changed.unshift([course.configName, config]);
  for (const [path, content] of changed) {
    await writeAtomically(path, content);
    print(`Wrote ${path}\n`);
  }
  if (changed.length === 0) print("Everything is up to date.\n");
  print(`Grade with: ${launcher().join(" ")} SUBMISSION\n`);
  if (settings.base === undefined) warn("No base is set, so only whole trees can be graded. Set one with --base.");
}

function holds(path: string, content: string | Uint8Array): boolean {
  return existsSync(path) && readFileSync(path).equals(Buffer.from(content));
}
