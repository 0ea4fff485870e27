/** Builds a submission with all its programs, and runs it with the console attached. */
import { Machine } from "../../../emulator/index.ts";
import { build } from "../../build/index.ts";
import { type Build, BuildError } from "../../build/types.ts";
import { loadSettings, type Settings } from "../../config/settings.ts";
import { SubmissionError } from "../../errors.ts";
import { Elf } from "../../guest/symbols/elf.ts";
import { loadSubmission } from "../../submission/index.ts";
import { defaultSubmission } from "../grading/plan.ts";
import type { ShellFlags } from "../shell.ts";
import { clearStatus, say, showStatus, warn } from "../terminal.ts";
import { attachConsole } from "./session.ts";

/** Gives the exit code. */
export async function runSubmission(named: string | undefined, flags: ShellFlags): Promise<number> {
  const path = named ?? defaultSubmission();
  const situation = { workingFolder: process.cwd(), submissions: [path], named: named !== undefined };
  const { settings, warnings } = await loadSettings(flags, situation);
  for (const warning of warnings) warn(warning);

  const built = await buildSubmission(path, settings);
  const machine = new Machine({
    ...built.machine,
    harts: flags.harts ?? built.machine.harts,
    disk: built.disk,
    seed: settings.seed,
    fpuOn: flags.fpuOn,
    translate: flags.translate,
  });
  machine.load(new Elf(built.kernel));
  return attachConsole(machine);
}

async function buildSubmission(path: string, { base, earlier, build: method }: Settings): Promise<Build> {
  const submission = await loadSubmission(path, { base, earlier });
  for (const note of submission.notes) say(note);
  showStatus(`Building ${submission.name}`);
  const built = await build(submission.tree, { method }).catch((error: unknown) => {
    if (!(error instanceof BuildError)) throw error;
    throw new SubmissionError(`${submission.name} does not build.\n${error.message}`, { cause: error });
  });
  clearStatus();
  for (const note of built.notes) say(note);
  for (const { name, problem } of built.programs) {
    if (problem) warn(`${name} does not build, and is not on the disk.\n${problem.message}`);
  }
  return built;
}
