/** Works out what a run is to grade, for whom and with which settings, and finds mistakes before any work is done. */
import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Job } from "../../batch/index.ts";
import { compareNames, type Entry } from "../../batch/roster.ts";
import { isFolder, isSamePlace, isWithin } from "../../config/paths.ts";
import { type LoadedSettings, loadSettings } from "../../config/settings.ts";
import { SetupError } from "../../errors.ts";
import { packagePath } from "../../package-root.ts";
import { checkBase, findSubmissions } from "../../submission/index.ts";
import type { GradeFlags } from "../flags.ts";
import { say, warn } from "../terminal.ts";
import { repeatCommand } from "./repeat-command.ts";

export interface Plan extends Omit<LoadedSettings, "warnings"> {
  /** The whole class, whatever the shard. */
  jobs: (Job & Entry)[];
  view: "staff" | "student";
  /** The kernel's tree, when a single folder is graded. */
  folder?: string;
}

const SOURCE_FOLDERS = ["kernel", "user", "mkfs"];
const WORK = /^(makefile|kernel|user)$|\.(c|h|s|patch|diff|mbox|zip|rar|7z|tar|t?gz)$/i;
/** Enough for a course site's download, unpacked. */
const WORK_DEPTH = 4;
const NOTHING_HERE =
  "This folder holds no kernel and no submission. Run autograde in an xv6 checkout, or name a zip, folder or patch.\n" +
  "`autograde demo` grades some examples, and `autograde help` lists the commands.";

export async function planRun(paths: string[], flags: GradeFlags): Promise<Plan> {
  if (paths.some((path) => path.trim() === "")) throw new SetupError("A submission's path is empty.");
  const named = paths.length > 0;
  if (!named && !mayHoldWork(defaultSubmission())) throw new SetupError(NOTHING_HERE);
  const { submissions, notes } = await submissionsIn(named ? paths : [defaultSubmission()], flags);
  // The reports of an earlier run may lie among the submissions.
  const isOurs = (path: string): boolean =>
    flags.out !== undefined && isSamePlace(path, flags.out) && !paths.includes(path);
  const found = submissions.filter(({ path }) => !isOurs(path)).sort((a, b) => compareNames(a.name, b.name));
  if (found.length === 0) throw new SetupError(`There is nothing to grade in ${paths.join(", ") || "this folder"}.`);
  if (flags.format === "gradescope" && found.length > 1) {
    throw new SetupError(`The gradescope format holds one submission, and there are ${found.length}.`);
  }

  const situation = { workingFolder: process.cwd(), submissions: found.map(({ path }) => path), named };
  const { settings, fromCheckout, warnings } = await loadSettings(flags, situation);
  for (const note of notes) say(note);
  for (const warning of warnings) warn(warning);
  if (settings.base !== undefined) await checkBase(settings.base);

  const folder = found.length === 1 && isFolder(found[0].path) ? found[0].path : undefined;
  const ownCheckout = folder !== undefined && isWithin(".", folder);
  const jobs = found.map((job) => ({
    ...job,
    command: repeatCommand(ownCheckout && !named ? undefined : job.path, flags),
  }));
  return { jobs, settings, fromCheckout, folder, view: flags.view ?? (ownCheckout ? "student" : "staff") };
}

/** A Gradescope upload is one student's even when it looks like a class, and the student needs a result that says so. */
async function submissionsIn(paths: string[], { format }: GradeFlags): ReturnType<typeof findSubmissions> {
  const found = await findSubmissions(paths);
  const [path, second] = paths;
  if (format !== "gradescope" || second !== undefined || found.submissions.length <= 1) return found;
  return { submissions: [{ path, name: basename(resolve(path)), students: [] }], notes: [] };
}

/** The working folder, or the tree above it for a student who stands in `kernel/` or `user/`. */
export function defaultSubmission(): string {
  const here = process.cwd();
  return SOURCE_FOLDERS.includes(basename(here)) && existsSync(join(dirname(here), "Makefile")) ? ".." : ".";
}

/** Tells a run in the wrong folder, the grader's own among them, from a submission that deserves a result. */
function mayHoldWork(folder: string, depth = WORK_DEPTH): boolean {
  if (isSamePlace(folder, packagePath())) return false;
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !/^(\.|node_modules$)/.test(name));
  return (
    entries.some(({ name }) => WORK.test(name)) ||
    (depth > 1 && entries.some((entry) => entry.isDirectory() && mayHoldWork(join(folder, entry.name), depth - 1)))
  );
}
