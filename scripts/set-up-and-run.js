// `npm run demo` and `npm run test:all`: says what is missing, installs it with the user's consent, then grades the demo
// or runs the tests. `--yes` gives that consent; every other argument goes on to the demo or to vitest.
// It imports no package, since none may be installed yet.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { root } from "../bin/compiled.js";
import { installSteps, lacksNpmPackages, missingTools } from "./missing.js";

const SET_UP_FAILED = 2;
const OLDEST_NODE = 20;
const YES = ["--yes", "-y"];
const GOALS = {
  demo: { script: "demo", command: [join(root, "bin", "autograde.js"), "demo"] },
  test: { script: "test:all", command: [join(root, "node_modules", "vitest", "vitest.mjs"), "run"] },
};
/** @type {import("./missing.js").Step} */
const NPM_STEP = {
  command: ["npm", "ci", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"],
  mayFail: false,
};

/**
 * Standard output is left to the demo and the tests.
 * @param {string[]} command
 */
function runQuietly([program, ...args]) {
  const env = { ...process.env, DEBIAN_FRONTEND: "noninteractive" };
  return spawnSync(program, args, { cwd: root, env, stdio: ["inherit", process.stderr, "inherit"] }).status === 0;
}

/** @returns {Promise<boolean>} */
async function askConsent() {
  process.stderr.write("Install them? [y/N] ");
  const lines = createInterface({ input: process.stdin });
  const { value = "" } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  return /^y(es)?$/i.test(value.trim());
}

/**
 * @param {import("./missing.js").Goal} goal
 * @param {boolean} consented
 */
async function install(goal, consented) {
  const npmSteps = lacksNpmPackages() ? [NPM_STEP] : [];
  const tools = missingTools(goal);
  const steps = [...npmSteps, ...installSteps(tools, goal)];
  if (steps.length === 0) return;

  console.error("These are missing:");
  if (npmSteps.length > 0) console.error("  the npm packages, which go into node_modules/ alone");
  for (const { title, purpose } of tools) console.error(`  ${title}, which ${purpose}`);
  console.error(["These commands install them:", ...steps.map(({ command }) => command.join(" "))].join("\n  "));

  const again = `To install without being asked: npm run ${GOALS[goal].script} -- --yes`;
  if (!consented && !process.stdin.isTTY)
    throw new Error(`Nothing was installed, as there is no terminal to ask at. ${again}`);
  if (!consented && !(await askConsent())) throw new Error(`Nothing was installed. ${again}`);
  for (const { command, mayFail } of steps) {
    console.error(`\n$ ${command.join(" ")}`);
    if (!runQuietly(command) && !mayFail) throw new Error(`\`${command.join(" ")}\` failed; its own message is above.`);
  }
}

/** @param {import("./missing.js").Goal} goal */
function checkInstalled(goal) {
  for (const { title, setUp, programs } of missingTools(goal)) {
    if (setUp[goal] === "required") throw new Error(`${title} was installed, but ${programs[0]} is not on PATH.`);
    console.error(`warning: ${title} is missing, so the tests that need it are skipped.`);
  }
}

const [goal, ...args] = process.argv.slice(2);
try {
  if (Number.parseInt(process.versions.node, 10) < OLDEST_NODE) {
    throw new Error(`This is Node ${process.versions.node}, and autograde needs ${OLDEST_NODE} or later.`);
  }
  // npm keeps a `--yes` that has no `--` before it, and passes it on as a setting.
  await install(goal, args.some((word) => YES.includes(word)) || process.env.npm_config_yes === "true");
  checkInstalled(goal);
  if (!runQuietly([process.execPath, join(root, "scripts", "build.js")]))
    throw new Error("The sources do not compile.");
} catch (error) {
  console.error(error.message);
  process.exit(SET_UP_FAILED);
}
const command = [...GOALS[goal].command, ...args.filter((word) => !YES.includes(word))];
process.exit(spawnSync(process.execPath, command, { stdio: "inherit" }).status ?? 1);
