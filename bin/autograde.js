#!/usr/bin/env node
// The installed command. It runs dist/, or the sources, which start more slowly, when dist/ is missing or out of date.
import { isCompiledCurrent } from "./compiled.js";

if (isCompiledCurrent()) {
  await import("../dist/harness/cli/main.js");
} else {
  if (process.stderr.isTTY) console.error("autograde is running from its sources. `npm run build` makes it faster.");
  (await import("tsx/esm/api")).register({ tsconfig: false });
  await import("../harness/cli/main.ts");
}
