/** Grades the examples just as `grade` would, and shows one report in full above the class's table. */
import { join } from "node:path";
import { cacheFolder } from "../../cache-folder.ts";
import { formatResults } from "../../report/index.ts";
import { EXIT, exitCodeFor } from "../exit-code.ts";
import type { GradeFlags } from "../flags.ts";
import { planRun } from "../grading/plan.ts";
import { publish } from "../grading/publish.ts";
import { gradePlan } from "../grading/run.ts";
import { outputStyle, print, say } from "../terminal.ts";
import { EXAMPLES, FEATURED, writeExample } from "./examples.ts";

export async function runDemo(given: GradeFlags): Promise<void> {
  const flags: GradeFlags = { ...given, base: "practice", config: false };
  // The zips are kept, so that the commands in the reports can be run.
  const folder = flags.out === undefined ? join(cacheFolder(), "demo") : join(flags.out, "submissions");
  const paths = await Promise.all(EXAMPLES.map((example) => writeExample(example, folder)));
  say(`Grading ${paths.length} example zips on the practice kernel. They are in ${folder}`);
  for (const { name, about } of EXAMPLES) say(`  ${name}  ${about}`);

  const results = await gradePlan(await planRun(paths, flags), flags);
  if (flags.format === "text" && !flags.verbose) {
    const featured = results.filter(({ submission }) => submission === FEATURED.name);
    print(`\n${await formatResults("text", featured, outputStyle())}\n`);
  }
  await publish(results, flags);
  // The examples are meant to lose points, and each is meant to build.
  const worked = exitCodeFor(results) !== EXIT.graderFailed && results.every(({ status }) => status === "graded");
  process.exitCode = worked ? EXIT.fullMarks : EXIT.graderFailed;
}
