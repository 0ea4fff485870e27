/** `autograde init`: saves a course's settings, and writes what GitHub Actions and Gradescope need. */
import { type Command, InvalidArgumentError } from "commander";
import { addBaseFlags, nonEmpty, wholeNumber } from "./flags.ts";
import type { InitFlags } from "./init/index.ts";

/** The most jobs that a GitHub matrix may have. */
const MAX_SHARDS = 256;

export function register(program: Command): void {
  const command = program.command("init").description("write autograde.yaml here, and files for GitHub or Gradescope");
  addBaseFlags(command)
    .option("--assignment <name>", "a bundled name or a YAML file (default: os-p3)", nonEmpty)
    .option("--points <check=n>", "change a weight, as in top/atomic-read=6; may be repeated", weight)
    .option("--github", "a workflow that grades this repository on each push")
    .option(
      "--github-class <shards>",
      "a workflow that grades submissions/ in so many jobs",
      wholeNumber(1, MAX_SHARDS),
    )
    .option("--gradescope", "a bundle to upload to Gradescope")
    .option("--install <url>", "have those install the grader from this git URL, and carry no copy of it", gitUrl)
    .option("--force", "replace files that an earlier `init` wrote, or that were edited since")
    .action(async (flags: InitFlags) => (await import("./init/index.ts")).init(flags));
}

function weight(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const [, check, points] = /^([^=]+)=(\d+(?:\.\d+)?)$/.exec(text) ?? [];
  if (check === undefined) throw new InvalidArgumentError("Expected rubric/check=points, such as top/atomic-read=6.");
  return { ...earlier, [check]: Number(points) };
}

/** npm would look a bare name up in its registry, where it is not this package. */
function gitUrl(text: string): string {
  if (/^(git\+[a-z]+:\/\/|github:)[\w@%+:,./#~-]+$/.test(text)) return text;
  throw new InvalidArgumentError("Expected git+https://HOST/PATH#REVISION or github:OWNER/NAME#REVISION.");
}
