/** The report for a terminal: one submission in full, or a class as a table. */
import type { Result } from "../../result.ts";
import { defuseCommands } from "../plain-text.ts";
import { classLines } from "./class.ts";
import type { TextOptions } from "./layout.ts";
import { submissionLines } from "./submission.ts";

export function formatText(results: readonly Result[], options: TextOptions): string {
  return defuseCommands(`${textLines(results, options).join("\n")}\n`);
}

function textLines(results: readonly Result[], options: TextOptions): string[] {
  if (results.length === 0) return ["No submissions."];
  if (results.length === 1) return submissionLines(results[0], options);
  const details = options.verbose ? results.flatMap((result) => [...submissionLines(result, options), ""]) : [];
  return [...details, ...classLines(results, options)];
}
