/** Sends finished results wherever they are wanted. Hidden checks are withheld here, once, for every output. */
import { appendFile } from "node:fs/promises";
import { relative } from "node:path";
import { formatResults, forStudents, githubAnnotations, githubSummary, writeReports } from "../../report/index.ts";
import type { Result } from "../../result.ts";
import { exitCodeFor } from "../exit-code.ts";
import type { OutputFlags } from "../flags.ts";
import { clearStatus, outputStyle, print, say } from "../terminal.ts";

export interface Destination extends OutputFlags {
  /** The kernel's tree, to which annotations point. */
  folder?: string;
}

/** Also sets the exit code. */
export async function publish(results: Result[], { format, out, view, verbose, folder }: Destination): Promise<void> {
  const shown = view === "student" ? results.map(forStudents) : results;
  // Gradescope is given every check, marked with who may see it.
  const output = await formatResults(format, format === "gradescope" ? results : shown, { ...outputStyle(), verbose });
  process.exitCode = exitCodeFor(shown);
  // The files come first, since a closed pipe ends the process; but a full disk must not cost the printed grades.
  try {
    if (out !== undefined) await writeReports(out, shown);
    if (process.env.GITHUB_ACTIONS === "true") await tellGithub(results, folder);
  } finally {
    print(output);
  }
  if (out !== undefined) say(`The reports are in ${out}. Open report.html, or gradebook.csv for the scores.`);
}

async function tellGithub(results: Result[], folder: string | undefined): Promise<void> {
  const { GITHUB_STEP_SUMMARY: summary, GITHUB_WORKSPACE: workspace = "." } = process.env;
  if (summary) await appendFile(summary, githubSummary(results));
  clearStatus();
  // The runner reads commands from both streams, and standard output belongs to the chosen format.
  process.stderr.write(githubAnnotations(results, folder === undefined ? "" : relative(workspace, folder)));
}
