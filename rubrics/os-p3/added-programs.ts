/** Tells the programs that a student wrote from those that came with the starter tree. */
import { type ProgramInfo, readText, type SourceTree, type Submission } from "../../harness/index.ts";

/** What some generation of xv6 ships. Used only when there is no base to compare with. */
const STOCK_PROGRAMS = new Set(
  (
    "cat dorphan echo forktest forphan grep grind init kill ln logstress ls mkdir rm sh stressfs sync " +
    "usertests wc zombie"
  ).split(" "),
);

/**
 * What MIT's lab trees ship besides. Elsewhere, students give such names to programs of their own. `cowtest` is left
 * out: it is the likeliest name for the student's test, and only a base can tell whose it is.
 */
const LAB_PROGRAMS = new Set(
  (
    "alarmtest alloctest bcachetest bigfile bttest call crashtest kalloctest lazytests mmaptest mounttest " +
    "nettest nettests pgtbltest stats symlinktest sysinfotest testsh trace uthread"
  ).split(" "),
);

export function sourceOf(program: ProgramInfo, tree: SourceTree): string {
  return program.sources.map((path) => readText(tree, path) ?? "").join("\n");
}

/** Whether the text could be a test of a large fork, judging by the calls that it names. */
export function growsAndForks(source: string): boolean {
  return /fork/.test(source) && /sbrk|malloc/.test(source);
}

/** A starter program counts too, once the student has given it the calls that such a test needs. */
export function isStudentsProgram(program: ProgramInfo, { tree, base }: Submission): boolean {
  if (!base) return !STOCK_PROGRAMS.has(program.name) && !(tree.has("conf/lab.mk") && LAB_PROGRAMS.has(program.name));
  if (!program.sources.some((path) => base.tree.has(path))) return true;
  return growsAndForks(sourceOf(program, tree)) && !growsAndForks(sourceOf(program, base.tree));
}
