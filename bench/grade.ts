/** Times a whole grade of a changed-files zip: with an empty cache, and again after an edit to one C file. */
import { mkdtemp, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { changedPaths, loadSubmission, zipFiles } from "../harness/submission/index.ts";
import { AUTOGRADE, type Plan, summary } from "./compare.ts";
import { type Measurement, measure } from "./timing.ts";

/** Gives lines of the report. */
export async function timeGrade(submission: string, base: string, { runs, folder }: Plan): Promise<string[]> {
  const edited = await editOneFile(submission, base, folder);
  const cold: Measurement[] = [];
  const warm: Measurement[] = [];
  for (let run = 0; run < runs; run++) {
    const cache = await mkdtemp(join(folder, "cache-"));
    cold.push(await grade(submission, base, cache));
    warm.push(await grade(edited, base, cache));
  }
  return [`grade, empty cache      ${summary(cold)}`, `grade, after an edit    ${summary(warm)}`];
}

async function grade(submission: string, base: string, cache: string): Promise<Measurement> {
  const measured = await measure([...AUTOGRADE, submission, "--base", base, "--format", "json"], {
    codes: [0, 1],
    env: { AUTOGRADE_CACHE: cache },
  });
  const [{ status }] = JSON.parse(measured.output).results;
  if (status !== "graded") throw new Error(`${submission} was not graded: its status is ${status}.`);
  return measured;
}

/** A zip of the same changes, with a variable added to the first changed C file of the kernel. */
async function editOneFile(submission: string, base: string, folder: string): Promise<string> {
  const { tree, base: starter } = await loadSubmission(submission, { base });
  const changed = changedPaths(starter?.tree ?? new Map(), tree);
  const files = new Map([...tree].filter(([path]) => changed.includes(path)));
  const source = [...files].find(([path]) => /^kernel\/.*\.c$/.test(path));
  if (!source) throw new Error(`${submission} changes no C file of the kernel.`);
  files.set(source[0], Buffer.concat([source[1], Buffer.from("\nint edited_by_the_benchmark = 1;\n")]));
  const name = basename(submission).replace(/\.\w+$/, "");
  const path = join(folder, `${name}.zip`);
  await writeFile(path, await zipFiles(name, files));
  return path;
}
