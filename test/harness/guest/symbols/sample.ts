/** Builds sample.c in the ways that different trees and toolchains would. */
import { join } from "node:path";
import { compileBare, scratchFolder } from "../../../support/bare-program.ts";

const folder = scratchFolder();
const built = new Map();

export const DEBUG_BUILDS = [
  "-O -fno-omit-frame-pointer -gdwarf-2",
  "-O0 -gdwarf-4",
  "-O2 -gdwarf-5",
  "-Os -g -gz -fasynchronous-unwind-tables",
];

/** Gives the executable's path and bytes. */
export function sample(flags) {
  if (!built.has(flags)) {
    const path = join(folder, `sample${built.size}`);
    built.set(flags, { path, bytes: compileBare("sample.c", path, flags.split(" "), { cwd: import.meta.dirname }) });
  }
  return built.get(flags);
}
