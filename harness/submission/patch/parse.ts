/** Reads unified diffs, as `diff -u`, `git diff` and `git format-patch` write them. */
import { parsePatch, type StructuredPatch } from "diff";
import { messageOf, SubmissionError } from "../../errors.ts";
import type { TextFile } from "../contents.ts";
import { MAX_PATH_LENGTH, MAX_SOURCE_FILES } from "../limits.ts";
import { nameOf } from "../paths.ts";

const COVER_LETTER = /^(v\d+-)?0000-cover-letter\./;
const ESCAPE = "\x1b";

export function looksLikePatch(text: string): boolean {
  return /^--- .*\n\+\+\+ .*\n@@ |^diff --git /m.test(withoutColour(text));
}

/** Only a diff whose own headers are coloured is cleaned, since a source may hold escapes of its own. */
function withoutColour(text: string): string {
  return text.includes(`\n${ESCAPE}[1m+++ `) ? text.replace(new RegExp(`${ESCAPE}\\[[\\d;]{0,20}m`, "g"), "") : text;
}

/** In the order of a quilt `series` file if there is one, and else by the numbers in their names. */
export function inSeriesOrder(patches: readonly TextFile[], series = ""): TextFile[] {
  const listed = new Map(series.split("\n").map((line, index) => [nameOf(line.trim().split(/\s/)[0]), index]));
  const keyed = patches.map((patch) => {
    const place = `${listed.get(nameOf(patch.path)) ?? series.length} ${patch.path}`;
    return { patch, key: place.replace(/\d+/g, (number) => number.padStart(16, "0")) };
  });
  return keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).map(({ patch }) => patch);
}

/** One part for each time that a file is changed. */
export function filePatches({ path, text: written }: TextFile): StructuredPatch[] {
  const text = withoutColour(written);
  if (COVER_LETTER.test(nameOf(path)) && !looksLikePatch(text)) return [];
  try {
    const headers = text.match(/^(diff |\+\+\+ ).*/gm) ?? [];
    if (headers.length > 2 * MAX_SOURCE_FILES) throw new Error(`it changes more than ${MAX_SOURCE_FILES} files`);
    if (headers.some(({ length }) => length > 2 * MAX_PATH_LENGTH)) throw new Error("a file's name is too long");
    const mails = text.split(/^(?=From [0-9a-f]{40} )/m).map(withoutMailParts);
    const parts = mails.flatMap((mail) => parsePatch(mail)).filter((part) => part.newFileName !== undefined);
    if (parts.length === 0) throw new Error("it names no file. Make it with `git diff` or `diff -ruN`");
    return parts;
  } catch (error) {
    throw new SubmissionError(`${path} is not a readable unified diff: ${messageOf(error).slice(0, 200)}.`);
  }
}

/** A commit's message may quote a diff, and a mail's signature would be read as one more removed line. */
function withoutMailParts(text: string): string {
  if (!text.startsWith("From ")) return text;
  const start = text.search(/^diff --git /m);
  return start < 0 ? "" : text.slice(start).replace(/^-- \n\d+\.\d+.*\n/m, "");
}
