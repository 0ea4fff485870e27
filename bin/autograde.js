#!/usr/bin/env node
// The installed command. It runs the compiled sources, which `npm ci` and `npm run build` put in dist/.
import { existsSync } from "node:fs";

const main = new URL("../dist/harness/cli/main.js", import.meta.url);
if (existsSync(main)) {
  await import(main.href);
} else {
  console.error("autograde: this copy has not been compiled. Run `npm ci` or `npm run build` in its folder.");
  process.exitCode = 2;
}
