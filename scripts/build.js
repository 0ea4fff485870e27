// Compiles the sources into dist/, unless it is current: npm runs this on installing, on packing, and on a first `npx`.
// Types are checked by `npm run typecheck`, not here. It imports no package, since none may be installed yet.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isCompiledCurrent, root, stamp } from "../bin/compiled.js";

const compiler = join(root, "node_modules", "typescript", "bin", "tsc");

/** @param {string[]} args */
function runNode(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

if (!isCompiledCurrent()) {
  // `npm install --global` prepares a git URL or a folder without installing its packages first.
  if (!existsSync(compiler) && process.env.npm_execpath) {
    const here = ["--prefix", root, "--global=false", "--location=project"];
    runNode(process.env.npm_execpath, "ci", ...here, "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund");
  }
  const started = new Date();
  rmSync(join(root, "dist"), { recursive: true, force: true });
  runNode(compiler, "--project", "tsconfig.json", "--noCheck");
  writeFileSync(stamp, "");
  utimesSync(stamp, started, started);
}
