/** One run of `grade`, from the command line to the reports. */
import { gradeAll } from "../../batch/index.ts";
import { duplicateNotes, flagDuplicates, withNotes } from "../../batch/roster.ts";
import { inShard, writeRoster } from "../../batch/shard.ts";
import { applyOverrides, readOverrides } from "../../config/overrides.ts";
import type { Result } from "../../result.ts";
import type { GradeFlags } from "../flags.ts";
import { warn } from "../terminal.ts";
import { type Plan, planRun } from "./plan.ts";
import { classProgress, submissionProgress } from "./progress.ts";
import { publish } from "./publish.ts";

export async function gradeAndReport(paths: string[], flags: GradeFlags): Promise<void> {
  const plan = await planRun(paths, flags);
  const { overrides: overridesFile, only } = plan.settings;
  const overrides = overridesFile === undefined ? [] : await readOverrides(overridesFile);

  const graded = await gradePlan(plan, flags);
  // A run of one submission, or of a few checks, is not expected to use every entry.
  const everyone = plan.jobs.length > 1 && only === undefined ? plan.jobs : undefined;
  const { results, problems } = applyOverrides(graded, overrides, everyone);
  await publish(results, { ...flags, view: plan.view, folder: plan.folder });
  for (const problem of problems) warn(problem);
}

/** The grader's own results, with every check and before any override. */
export async function gradePlan(plan: Plan, flags: GradeFlags): Promise<Result[]> {
  const { jobs: everyone, settings, fromCheckout, view } = plan;
  // First of all, so that a folder that cannot be written is found before any work is done.
  if (flags.out !== undefined) await writeRoster(flags.out, everyone);
  const jobs = flags.shard ? inShard(everyone, flags.shard) : everyone;
  const duplicates = duplicateNotes(everyone);
  for (const { name } of jobs) for (const note of duplicates.get(name) ?? []) warn(`${name}: ${note}`);

  const { overrides: _overrides, ...options } = settings;
  const results = await gradeAll(jobs, {
    options: { ...options, translate: flags.translate },
    cores: flags.jobs,
    // Stored results hold the hidden checks.
    out: view === "staff" ? flags.out : undefined,
    ...(jobs.length === 1
      ? { onProgress: submissionProgress(jobs[0].name, view === "student") }
      : { onResult: classProgress(jobs.length) }),
  });

  const scoring = fromCheckout.filter((key) => key === "points" || key === "only");
  const ownRules = scoring.map((key) => `\`${key}\` was taken from the checkout's own autograde.yaml.`);
  return flagDuplicates(
    results.map((result) => withNotes(result, ownRules)),
    everyone,
  );
}
