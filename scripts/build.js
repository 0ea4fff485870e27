// Makes dist/, unless it is current. `--types` adds the API's declarations, as npm asks on installing and on packing.
// Types are checked by `npm run typecheck`, not here. It imports no package at its top, since none may be installed yet.
import { spawnSync } from "node:child_process";
import { existsSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isCompiledCurrent, root, sourcesHash, stamp } from "../bin/compiled.js";

const compiler = join(root, "node_modules", "typescript", "bin", "tsc");

/** @param {string[]} args */
function runNode(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

// `npm install --global` prepares a git URL or a folder without installing its packages first.
if (!existsSync(compiler) && process.env.npm_execpath) {
  const here = ["--prefix", root, "--global=false", "--location=project"];
  runNode(process.env.npm_execpath, "ci", ...here, "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund");
}

if (!isCompiledCurrent()) {
  const hash = sourcesHash();
  rmSync(join(root, "dist"), { recursive: true, force: true });
  const { bundle } = await import("./bundle.js");
  if (!(await bundle())) process.exit(1);
  writeFileSync(stamp, hash);
}

if (process.argv.includes("--types") && !existsSync(join(root, "dist", "types"))) {
  runNode(compiler, "--project", "tsconfig.json", "--noCheck", "--emitDeclarationOnly", "--outDir", "dist/types");
}
