/**
 * Turns results into reports. A format shows all that it is given, so pass a result through `forStudents` first when a
 * student will read it. Each format's module is loaded when it is asked for, to keep start-up short.
 */
import type { Result } from "../result.ts";
import type { TextOptions } from "./text/layout.ts";

export { forStudents } from "./visibility.ts";

type Formatter = (results: readonly Result[], options: TextOptions) => Promise<string>;

const FORMATTERS = {
  text: async (results, options) => (await import("./text/index.ts")).formatText(results, options),
  json: async (results) => (await import("./json.ts")).formatJson(results),
} satisfies Record<string, Formatter>;

export type Format = keyof typeof FORMATTERS;
export const FORMATS = Object.keys(FORMATTERS) as readonly Format[];

/** The whole output, with its last newline. `options` matter to `text` alone. */
export function formatResults(format: Format, results: readonly Result[], options: TextOptions): Promise<string> {
  return FORMATTERS[format](results, options);
}
