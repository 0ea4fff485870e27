/** Makes the system-call stubs from usys.pl, which is read as data and never given to Perl. */
import type { Budget } from "../budget.ts";
import { BUILD_LIMITS } from "../limits.ts";
import { attempt } from "../problem.ts";
import { BuildError } from "../types.ts";
import { printedBy } from "./evaluate.ts";

/** `existing` is the generated file, with the text that the tree has for it, if any. */
export function generateStubs(
  script: { path: string; text: string },
  existing: { path: string; text?: string },
  notes: Set<string>,
  budget: Budget,
): string {
  budget.open(script.text, { file: script.path, line: 1 }, BUILD_LIMITS.perlCharacters);
  let stubs = attempt(() => printedBy(script.text, budget));
  if (stubs instanceof BuildError) {
    const names = [...script.text.matchAll(/^[ \t]*entry[ \t]*\([ \t]*["'](\w+)["']/gm)].map((match) => match[1]);
    if (names.length === 0 || budget.isSpent) throw stubs;
    notes.add(`${stubs.message} Each of its \`entry\` lines was given the usual stub.`);
    stubs = usualStubs([...new Set(names)]);
  }
  if (existing.text === undefined) return stubs;

  // Make keeps a generated file that was edited afterwards, so some students add their calls there.
  const [generated, kept] = [labelsIn(stubs), labelsIn(existing.text)];
  if (kept.size <= generated.size || [...generated].some((label) => !kept.has(label))) return stubs;
  notes.add(
    `${existing.path} has stubs that ${script.path} lacks, so it was used as it is; \`make clean\` would lose them.`,
  );
  return existing.text;
}

function usualStubs(names: string[]): string {
  const stubs = names.map((name) => `.globl ${name}\n${name}: li a7, SYS_${name}; ecall; ret\n`);
  return `#include "kernel/syscall.h"\n${stubs.join("")}`;
}

function labelsIn(assembly: string): Set<string> {
  return new Set(assembly.match(/^\w+(?=:)/gm));
}
