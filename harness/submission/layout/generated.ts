/** Tells a stale copy of a generated file, such as `usys.S`, from one that a student edited in place of its script. */
import type { Texts } from "./mentions.ts";

/**
 * Whether the file is made from a Perl script beside it, and adds nothing to that. It adds something if it has stubs
 * that the script does not name, all for system calls that a header numbers.
 */
export function isStale(path: string, texts: Texts): boolean {
  const script = /\.s$/i.test(path) ? texts.get(`${path.slice(0, -2)}.pl`) : undefined;
  if (script === undefined) return false;
  const callsIn = (text = ""): string[] => text.match(/(?<=\bSYS_)\w+/g) ?? [];
  const named = new Set(script.replace(/^[ \t]*#.*/gm, "").match(/\w+/g));
  const added = callsIn(texts.get(path)).filter((call) => !named.has(call));
  if (added.length === 0) return true;
  const numbered = new Set([...texts].flatMap(([file, text]) => (file.endsWith("syscall.h") ? callsIn(text) : [])));
  return !added.every((call) => numbered.has(call));
}
