/** Takes a YAML value that can mean only one thing as that thing, however it was spelt. */
import type * as z from "zod";
import { asciiDigits } from "../text.ts";

const BOOLEANS: Record<string, boolean> = { true: true, yes: true, on: true, false: false, no: false, off: false };

/** Without what pasting from a web page, or typing in a right-to-left script, leaves in a file. Lines keep their numbers. */
export function withoutLitter(text: string): string {
  return text
    .replace(/^```\w*$/gm, "")
    .replace(/[\u00a0\u202f]/g, " ")
    .replace(/[\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]/g, "");
}

/**
 * What the value that the schema refused was meant to be, if that is plain. `written` is a scalar as it stands in the
 * file, so that `007` and `1.10` stay as they are where text is wanted. A key with nothing after it counts as absent.
 */
export function meantValue(issue: z.core.$ZodIssue, written: string | undefined): { value: unknown } | undefined {
  const { input } = issue;
  if (input === null && typeof issue.path.at(-1) === "string") return { value: undefined };
  if (input === null || written === undefined) return undefined;
  const expected = issue.code === "invalid_type" ? issue.expected : undefined;
  if (expected === "string") return { value: written };
  if (expected === "array") return { value: [input] };
  if (typeof input !== "string") return undefined;

  const word = input.trim().toLowerCase();
  if (expected === "boolean") return Object.hasOwn(BOOLEANS, word) ? { value: BOOLEANS[word] } : undefined;
  if (issue.code === "invalid_value" && issue.values.includes(word)) return { value: word };
  if (!expected && issue.code !== "invalid_union" && issue.code !== "invalid_value") return undefined;
  // A comma before three digits is a decimal point to some and groups thousands for others, so it is refused.
  const number = asciiDigits(word)
    .replace(/\u066b|,(?=\d\d?$)/, ".")
    .replace(/(?<=\d)[_\u066c](?=\d)/g, "");
  return /^-?\d+(\.\d+)?$/.test(number) ? { value: Number(number) } : undefined;
}
