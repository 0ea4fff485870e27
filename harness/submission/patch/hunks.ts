/** Applies one file's hunks, as forgivingly as `patch` does. */
import { applyPatch, type StructuredPatch, type StructuredPatchHunk } from "diff";

/** How many lines of context may be ignored at each end of a hunk. */
const MAX_FUZZ = 2;

/** The new text, or the line of the first hunk that fits nowhere. */
export function applyHunks(before: string, part: StructuredPatch): { text: string; exact: boolean } | { line: number } {
  // The search for a hunk starts at the line that it names, however far past the end that is.
  const last = before.split("\n").length + 1;
  const hunks = part.hunks.map((hunk) => ({ ...hunk, oldStart: Math.min(hunk.oldStart, last) }));
  const exact = tryPatch(before, { ...part, hunks }, undefined);
  if (exact !== undefined) return { text: exact, exact: true };

  let text = before;
  let shift = 0;
  for (const hunk of hunks) {
    let after: string | undefined;
    for (let fuzz = 0; fuzz <= MAX_FUZZ && after === undefined; fuzz++) {
      after = tryPatch(text, { ...part, hunks: [withLessContext(hunk, fuzz, shift)] }, sameButForSpace);
    }
    if (after === undefined) return { line: hunk.oldStart };
    text = after;
    shift += hunk.newLines - hunk.oldLines;
  }
  return { text, exact: false };
}

function tryPatch(text: string, part: StructuredPatch, compareLine?: typeof sameButForSpace): string | undefined {
  const after = applyPatch(text, part, { compareLine, autoConvertLineEndings: false });
  return after === false ? undefined : after;
}

/** Mail and editors change white space. `line` is undefined past the end of the file. */
function sameButForSpace(_number: number, line: string | undefined, _operation: string, wanted: string): boolean {
  return line?.replace(/\s+/g, "") === wanted.replace(/\s+/g, "");
}

/** At least one line of context stays at each end. */
function withLessContext(hunk: StructuredPatchHunk, fuzz: number, shift: number): StructuredPatchHunk {
  const spare = (lines: string[]): number =>
    Math.max(0, Math.min(fuzz, lines.findIndex((line) => /^[-+\\]/.test(line)) - 1));
  const [head, tail] = [spare(hunk.lines), spare(hunk.lines.toReversed())];
  return {
    ...hunk,
    lines: hunk.lines.slice(head, hunk.lines.length - tail),
    oldStart: Math.max(1, hunk.oldStart + head + shift),
    oldLines: hunk.oldLines - head - tail,
  };
}
