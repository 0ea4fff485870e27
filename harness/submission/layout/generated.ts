/** Tells a stale copy of a generated file, such as `usys.S`, from one that a student edited in place of its script. */
import type { Texts } from "./mentions.ts";

/**
 * The files that are made from a Perl script beside them, and add nothing to it. One adds something if it has stubs
 * that the script does not name, all for system calls that a header numbers.
 */
export function staleFiles(texts: Texts): Set<string> {
  const numbered = new Set([...texts].flatMap(([path, text]) => (path.endsWith("syscall.h") ? callsIn(text) : [])));
  const stale = [...texts].filter(([path, text]) => {
    const script = /\.s$/i.test(path) ? texts.get(`${path.slice(0, -2)}.pl`) : undefined;
    if (script === undefined) return false;
    const named = new Set(script.replace(/^[ \t]*#.*/gm, "").match(/\w+/g));
    const added = callsIn(text).filter((call) => !named.has(call));
    return added.length === 0 || !added.every((call) => numbered.has(call));
  });
  return new Set(stale.map(([path]) => path));
}

function callsIn(text: string): string[] {
  return text.match(/(?<=\bSYS_)\w+/g) ?? [];
}
