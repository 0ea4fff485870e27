/**
 * Turns results into reports. A format shows all that it is given, so pass a result through `forStudents` first when a
 * student will read it. Each format's module is loaded when it is asked for, to keep start-up short.
 */
import type { Result } from "../result.ts";
import type { TextOptions } from "./text/layout.ts";

export { githubAnnotations } from "./github/annotations.ts";
export { githubSummary } from "./github/summary.ts";
export { forStudents } from "./visibility.ts";

type Formatter = (results: readonly Result[], options: TextOptions) => Promise<string>;

const FORMATTERS = {
  text: async (results, options) => (await import("./text/index.ts")).formatText(results, options),
  json: async (results) => [...(await import("./json.ts")).jsonPieces(results)].join(""),
  tap: async (results) => (await import("./tap.ts")).formatTap(results),
  junit: async (results) => (await import("./junit.ts")).formatJunit(results),
  csv: async (results) => (await import("./csv.ts")).formatCsv(results),
  gradescope: async (results) => (await import("./gradescope.ts")).formatGradescope(results),
} satisfies Record<string, Formatter>;

export type Format = keyof typeof FORMATTERS;
export const FORMATS = Object.keys(FORMATTERS) as readonly Format[];

/**
 * The whole output, with its last newline. `options` matter to `text` alone.
 * `gradescope` takes exactly one result, with its hidden checks: it marks them for Gradescope to hide.
 */
export function formatResults(format: Format, results: readonly Result[], options: TextOptions): Promise<string> {
  return FORMATTERS[format](results, options);
}

/** Writes results.json, gradebook.csv, junit.xml, report.html and transcripts/ into `folder`, which it creates. */
export async function writeReports(folder: string, results: readonly Result[]): Promise<void> {
  await (await import("./write.ts")).writeReportFiles(folder, results);
}
