/** How alike two versions of a file are, by the lines that they share. Order and white space do not count. */

export function linesOf(text: string): Set<string> {
  const lines = new Set(text.replace(/[ \t]+/g, "").split("\n"));
  lines.delete("");
  return lines;
}

function sharedLines(a: ReadonlySet<string>, b: ReadonlySet<string>): number {
  if (a.size > b.size) return sharedLines(b, a);
  let shared = 0;
  for (const line of a) if (b.has(line)) shared++;
  return shared;
}

/** The share of the original's lines that the edited file still has, from 0 to 1. */
export function keptShare(original: ReadonlySet<string>, edited: ReadonlySet<string>): number {
  return sharedLines(original, edited) / Math.max(1, original.size);
}
