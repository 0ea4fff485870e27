/** `autograde merge`: joins the results of shards, or makes other reports from the results of one run. */
import type { Command } from "commander";
import type { SettingFlags } from "../config/settings.ts";
import { addConfigFlags, addOutputFlags, type OutputFlags, overridesOption, viewOption } from "./flags.ts";
import { warn } from "./terminal.ts";

type MergeFlags = OutputFlags & Pick<SettingFlags, "config" | "overrides">;

export function register(program: Command): void {
  const command = program
    .command("merge")
    .description("join the results of several runs, such as shards, into one set of reports")
    .argument("<run...>", "an --out folder, or a file of --format json");
  addConfigFlags(addOutputFlags(command).addOption(viewOption()).addOption(overridesOption())).action(merge);
}

async function merge(paths: string[], flags: MergeFlags): Promise<void> {
  const [{ mergeRuns }, { applyOverrides, readOverrides }, { loadSettings }, { publish }] = await Promise.all([
    import("../batch/merge.ts"),
    import("../config/overrides.ts"),
    import("../config/settings.ts"),
    import("./grading/publish.ts"),
  ]);
  // Nothing is built here, so a file that asks for `build: make` needs no consent.
  const { settings } = await loadSettings(
    { ...flags, build: "read" },
    { workingFolder: process.cwd(), submissions: [], named: true },
  );
  const merged = await mergeRuns(paths);
  const everyone = merged.results.map(({ submission, students }) => ({ name: submission, students }));
  const { results, problems } =
    settings.overrides === undefined
      ? { results: merged.results, problems: [] }
      : applyOverrides(merged.results, await readOverrides(settings.overrides), everyone);
  await publish(results, flags);
  for (const warning of [...merged.warnings, ...problems]) warn(warning);
}
