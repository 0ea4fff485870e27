/** Cuts a Makefile's text into lines and parts, without evaluating anything. */

export interface Line {
  /** Continued lines are joined by a backslash and a line feed. */
  text: string;
  number: number;
  /** A backslash was followed by blanks, which make itself would not take for a continuation. */
  sloppy: boolean;
}

export function logicalLines(source: string): Line[] {
  const lines: Line[] = [];
  let open: Line | undefined;
  for (const [index, raw] of source.split("\n").entries()) {
    const trimmed = raw.trimEnd();
    const sloppy = trimmed !== raw && !trimmed.includes("#") && endsInBackslash(trimmed);
    const text = sloppy ? trimmed : raw;
    if (open) open.text += `\n${text}`;
    else lines.push({ text, number: index + 1, sloppy });
    const line = lines[lines.length - 1];
    line.sloppy ||= sloppy;
    open = endsInBackslash(text) ? line : undefined;
  }
  return lines;
}

function endsInBackslash(text: string): boolean {
  let count = 0;
  while (text[text.length - 1 - count] === "\\") count++;
  return count % 2 === 1;
}

/** A line that is not part of a recipe, on one line and without its comment. */
export function withoutComment(text: string): string {
  const parts = text.split("\\\n");
  const joined = parts.map((part, index) => (index < parts.length - 1 ? part.trim() : part.trimStart())).join(" ");
  const comment = findOutside(joined, (at) => joined[at] === "#" && joined[at - 1] !== "\\");
  return (comment < 0 ? joined : joined.slice(0, comment)).replaceAll("\\#", "#");
}

/** The first index outside every `$(...)` at which `test` holds, or -1. */
export function findOutside(text: string, test: (index: number) => boolean): number {
  for (let index = 0; index < text.length; index++) {
    if (text[index] === "$" && /[({]/.test(text[index + 1] ?? "")) {
      index = closingBracket(text, index + 1);
      if (index < 0) return -1;
    } else if (test(index)) {
      return index;
    }
  }
  return -1;
}

/** The index of the bracket that closes the one at `open`, or -1. */
export function closingBracket(text: string, open: number): number {
  const closer = text[open] === "(" ? ")" : "}";
  let depth = 0;
  for (let index = open; index < text.length; index++) {
    if (text[index] === text[open]) depth++;
    else if (text[index] === closer && --depth === 0) return index;
  }
  return -1;
}

/** Splits at the commas outside brackets, into at most `count` parts. */
export function splitArguments(text: string, count: number): string[] {
  const parts: string[] = [];
  let start = 0;
  let depth = 0;
  for (let index = 0; index < text.length && parts.length < count - 1; index++) {
    if ("({".includes(text[index])) depth++;
    else if (")}".includes(text[index])) depth--;
    else if (text[index] === "," && depth === 0) {
      parts.push(text.slice(start, index));
      start = index + 1;
    }
  }
  return [...parts, text.slice(start)];
}

export interface Assignment {
  name: string;
  operator: string;
  value: string;
  override: boolean;
}

/** Undefined when a rule's colon comes before any `=`. */
export function parseAssignment(text: string): Assignment | undefined {
  const at = findOutside(text, (index) => text[index] === "=" || text[index] === ":");
  const rest = at < 0 ? undefined : /^:{0,3}=/.exec(text.slice(at, at + 4))?.[0];
  if (!rest) return undefined;
  const start = rest === "=" && /[+?!]/.test(text[at - 1] ?? "") ? at - 1 : at;
  const [, modifiers, name] =
    /^((?:(?:export|override|private)\s+)*)([\s\S]*)$/.exec(text.slice(0, start).trim()) ?? [];
  const end = at + rest.length;
  return {
    name,
    operator: text.slice(start, end),
    value: text.slice(end).trimStart(),
    override: /override/.test(modifiers),
  };
}
