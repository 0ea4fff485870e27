#!/bin/sh
":" //; exec node --v8-pool-size=0 "$0" "$@"
// The line above is for the shell, and nothing to Node. The flag leaves a core to the emulator, where V8 would start four
// compiler threads on any host. It cannot be set later, and `env -S` is missing from some systems.

// The installed command. It runs dist/, or the sources, which start more slowly, when dist/ is missing or out of date.
import { isCompiledCurrent } from "./compiled.js";

if (isCompiledCurrent()) {
  await import("../dist/harness/cli/main.js");
} else {
  if (process.stderr.isTTY) console.error("autograde is running from its sources. `npm run build` makes it faster.");
  (await import("tsx/esm/api")).register({ tsconfig: false });
  await import("../harness/cli/main.ts");
}
