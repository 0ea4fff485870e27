/** `autograde [grade]`: grades one submission or a class. */
import { type Command, Option } from "commander";
import {
  addBaseFlags,
  addConfigFlags,
  addOutputFlags,
  buildOption,
  type GradeFlags,
  jobsOption,
  nonEmpty,
  onlyOption,
  overridesOption,
  seconds,
  seedOption,
  shard,
  translateOption,
  viewOption,
} from "./flags.ts";

export function register(program: Command): void {
  const command = program
    .command("grade", { isDefault: true })
    .description("grade a submission, or a whole class (the default command)")
    .argument("[submission...]", "a zip, folder or patch, a folder of them, or a bulk download (default: this folder)");
  addBaseFlags(command)
    .option("--assignment <name>", "a bundled name or a YAML file (default: os-p3)", nonEmpty)
    .addOption(onlyOption())
    .addOption(seedOption())
    .addOption(jobsOption());
  addOutputFlags(command)
    .addOption(viewOption())
    .addOption(overridesOption())
    .option("--shard <i/n>", "grade one part of a class; `merge` joins the parts", shard)
    .addOption(new Option("--watch", "grade again whenever a source file is saved").conflicts("shard"));
  addConfigFlags(command)
    .addOption(buildOption())
    .option("--host-seconds <n>", "host time that one check may take before it counts as our error", seconds)
    .addOption(translateOption())
    .action(async (paths: string[], flags: GradeFlags) => {
      if (flags.watch) await (await import("./grading/watch.ts")).watch(paths, flags);
      else await (await import("./grading/run.ts")).gradeAndReport(paths, flags);
    });
}
