/** Packs a checkout, and puts the zip in place only once it has been read back and built as a grader would. */
import { existsSync } from "node:fs";
import { mkdtemp, readFile, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { BuildError, build } from "../../build/index.ts";
import { loadSettings, type SettingFlags } from "../../config/settings.ts";
import { SetupError, SubmissionError } from "../../errors.ts";
import { grade } from "../../grade/index.ts";
import { printable } from "../../report/plain-text.ts";
import { type Assignment, loadAssignment } from "../../rubric/assignment.ts";
import type { SourceTree } from "../../source-tree.ts";
import { checkBase, loadSubmission, packChanges } from "../../submission/index.ts";
import { writeAtomically } from "../../write-file.ts";
import { defaultSubmission } from "../grading/plan.ts";
import { print, say, showStatus, warn } from "../terminal.ts";

export interface PackFlags extends Pick<SettingFlags, "base" | "assignment" | "config"> {
  from?: string;
  out?: string;
}

export async function pack(ids: string[], { from, out = ".", ...flags }: PackFlags): Promise<void> {
  const checkout = from ?? defaultSubmission();
  const situation = { workingFolder: process.cwd(), submissions: [checkout], named: from !== undefined };
  // The proof is of the grader's own build, whatever the file asks for.
  const { settings, warnings } = await loadSettings({ ...flags, build: "read" }, situation);
  const { base } = settings;
  if (base === undefined) {
    throw new SetupError(
      "To tell which files were changed, pack needs the tree that you started from.\n" +
        "Pass --base with a folder, an archive or a git URL[#revision]. For a commit of this checkout: --base '.#COMMIT'.",
    );
  }
  for (const warning of [...warnings, ...(await checkBase(base))]) warn(warning);
  const assignment = await loadAssignment(settings.assignment);
  const name = `${[prefixOf(assignment), ...ids].join("_")}.zip`;

  const work = await loadSubmission(checkout, { base });
  for (const note of work.notes) say(note);
  const scratch = await mkdtemp(join(tmpdir(), "autograde-pack-"));
  try {
    const draft = join(scratch, name);
    const { paths, packed } = await packChanges(work, base, draft);
    await proveBuild(packed.tree);
    await checkPacking(draft, assignment, { base, assignment: settings.assignment });

    const target = join(out, name);
    const verb = existsSync(target) ? "Replaced" : "Wrote";
    await writeAtomically(target, await readFile(draft));
    const count = `${paths.length} ${paths.length === 1 ? "file" : "files"}`;
    const lines = [
      ...paths.map((path) => `  ${path}`),
      `${verb} ${target}: ${count}. It builds on ${packed.base?.label}.`,
    ];
    print(`${printable(lines.join("\n"))}\n`);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

/** The `prefix` that the assignment's check of the name is given, or else its id: `MIT_COW` for mit-cow. */
function prefixOf({ id, checks }: Assignment): string {
  const given = checks.find(({ archivesOnly, options }) => archivesOnly && typeof options.prefix === "string");
  return String(given?.options.prefix ?? id.toUpperCase()).replace(given ? /[/\\]/g : /\W/g, "_");
}

async function proveBuild(tree: SourceTree): Promise<void> {
  showStatus("Building the zip on the base");
  const { programs } = await build(tree).catch((error: unknown) => {
    if (!(error instanceof BuildError)) throw error;
    throw new SubmissionError(`No zip was written, because it would not build.\n${error.message}`, { cause: error });
  });
  for (const { name, problem } of programs) {
    if (problem) warn(`${name} does not build, which costs the checks that run it.\n${problem.message}`);
  }
}

/** Runs the assignment's visible checks on archives, and warns of each that the zip would fail. */
async function checkPacking(zip: string, { checks }: Assignment, options: SettingFlags): Promise<void> {
  const only = checks.filter((check) => check.archivesOnly && check.visibility === "visible").map(({ key }) => key);
  if (only.length === 0) return;
  const { rubrics } = await grade(zip, { ...options, only });
  for (const rubric of rubrics) {
    for (const { id, status, message } of rubric.checks) {
      if (status !== "pass") warn(`The zip does not pass ${rubric.id}/${id}. ${message}`);
    }
  }
}
