/** `--watch`: grades, waits for a source file to be saved, and grades again until interrupted. */
import { once } from "node:events";
import { basename, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { watch as watchFiles } from "chokidar";
import { messageOf, SetupError } from "../../errors.ts";
import type { GradeFlags } from "../flags.ts";
import { clearScreen, say, warn } from "../terminal.ts";
import { defaultSubmission } from "./plan.ts";
import { gradeAndReport } from "./run.ts";

/** Only these start a run, so that build products, editors' swap files and our own output do not. */
const INPUT = /^makefile$|\.(c|h|s|ld|pl|mk|ya?ml|zip|tar|t?gz|patch|diff)$/i;
const SKIPPED = /^(\.|node_modules$)/;
/** Editors save in several steps, and "save all" writes several files. */
const SETTLE_MILLISECONDS = 150;

export async function watch(paths: string[], flags: GradeFlags): Promise<never> {
  const roots = (paths.length > 0 ? paths : [defaultSubmission()]).map((path) => resolve(path));
  const watcher = watchFiles(roots, {
    ignoreInitial: true,
    followSymlinks: false,
    ignored: (path) => !roots.includes(resolve(path)) && SKIPPED.test(basename(path)),
  });
  const saves = new EventTarget();
  let changed = false;
  watcher.on("all", (_event, path) => {
    if (!INPUT.test(basename(path))) return;
    changed = true;
    saves.dispatchEvent(new Event("save"));
  });
  watcher.on("error", (error) => warn(`A save may go unnoticed: ${messageOf(error)}`));
  await new Promise<void>((ready) => watcher.once("ready", ready));

  await gradeAndReport(paths, flags);
  for (;;) {
    if (!changed) {
      say("Watching for changes. Ctrl-C stops.");
      await once(saves, "save");
    }
    await sleep(SETTLE_MILLISECONDS);
    changed = false;
    if (flags.format === "text") clearScreen();
    await gradeAndReport(paths, flags).catch((error) => {
      // Such as an autograde.yaml that is half edited. The next save may mend it.
      if (!(error instanceof SetupError)) throw error;
      say(`autograde: ${error.message}`);
    });
  }
}
