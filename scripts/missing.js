// Works out what a checkout lacks for the demo or the tests, and the commands that would install it. It changes nothing,
// and imports no package, since none may be installed yet.
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { root } from "../bin/compiled.js";

/**
 * @typedef {"demo" | "test"} Goal
 * @typedef {{ title: string, purpose: string, programs: string[], packages: Record<string, string | undefined>,
 *   setUp: Partial<Record<Goal, "required" | "optional">> }} Tool
 * @typedef {{ command: string[], mayFail: boolean }} Step
 */

/** @param {string[]} path */
const readJson = (...path) => JSON.parse(readFileSync(join(root, ...path), "utf8"));
const { systems, tools } = readJson("harness", "build", "host-tools.json");

/** @param {string} program */
const isOnPath = (program) => (process.env.PATH ?? "").split(delimiter).some((at) => existsSync(join(at, program)));

/** @returns {boolean} Whether any package that we name is absent, or not at its locked version. */
export function lacksNpmPackages() {
  const { packages } = readJson("package-lock.json");
  return Object.keys({ ...packages[""].dependencies, ...packages[""].devDependencies }).some((name) => {
    const folder = `node_modules/${name}`;
    return (
      !existsSync(join(root, folder, "package.json")) ||
      readJson(folder, "package.json").version !== packages[folder].version
    );
  });
}

/**
 * @param {Goal} goal
 * @returns {Tool[]}
 */
export function missingTools(goal) {
  // The user has named these two; if wrongly, what uses them will say so.
  const named = { compiler: process.env.AUTOGRADE_TOOLPREFIX, chromium: process.env.CHROMIUM };
  return Object.entries(tools)
    .filter(([id, tool]) => tool.setUp[goal] && !named[id] && !tool.programs.some(isOnPath))
    .map(([, tool]) => tool);
}

/**
 * An optional tool has a command of its own, so that its failure costs nothing else. Throws when a required one cannot
 * be installed from here.
 * @param {Tool[]} missing
 * @param {Goal} goal
 * @returns {Step[]}
 */
export function installSteps(missing, goal) {
  const required = missing.filter((tool) => tool.setUp[goal] === "required");
  const [id, system] = Object.entries(systems).find(([, { install }]) => isOnPath(install.split(" ")[0])) ?? [];
  const sudo = system?.asRoot && process.getuid?.() !== 0 ? ["sudo"] : [];
  /** @param {Tool[]} group */
  const packagesOf = (group) => group.flatMap((tool) => tool.packages[id]?.split(" ") ?? []);

  if (!system || !sudo.every(isOnPath)) {
    if (required.length === 0) return [];
    const titles = required.map(({ title }) => title).join(", ");
    const managers = Object.values(systems).map(({ install }) => install.split(" ")[0]);
    throw new Error(
      system
        ? `Installing ${titles} takes root, and there is no sudo. As root, run:\n  ${system.install} ${packagesOf(required).join(" ")}`
        : `None of ${managers.join(", ")} is here, so install these yourself: ${titles}. On Windows, use WSL.`,
    );
  }

  const install = [...sudo, ...`${system.install} ${system.unattended}`.split(" ")];
  const steps = [required, ...missing.filter((tool) => !required.includes(tool)).map((tool) => [tool])]
    .filter((group) => packagesOf(group).length > 0)
    .map((group) => ({ command: [...install, ...packagesOf(group)], mayFail: group !== required }));
  // One unreachable source of packages fails the refresh, and seldom the install.
  const refresh = system.refresh ? [{ command: [...sudo, ...system.refresh.split(" ")], mayFail: true }] : [];
  return steps.length > 0 ? [...refresh, ...steps] : [];
}
