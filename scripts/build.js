// Compiles the sources into dist/, unless it is current: npm runs this on installing, on packing, and on a first `npx`.
// Types are checked by `npm run typecheck`, not here.
import { rmSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { isCompiledCurrent, root, stamp } from "../bin/compiled.js";

if (!isCompiledCurrent()) {
  const started = new Date();
  rmSync(join(root, "dist"), { recursive: true, force: true });
  await execa("tsc", ["--project", "tsconfig.json", "--noCheck"], { cwd: root, preferLocal: true, stdio: "inherit" });
  writeFileSync(stamp, "");
  utimesSync(stamp, started, started);
}
