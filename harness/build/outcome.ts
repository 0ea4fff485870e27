/** What both ways of building share: which programs are wanted, which failures end the build, and the notes. */
import { joinErrors, treeError } from "./problem.ts";
import { BuildError, type BuildOptions, type BuiltProgram, type ProgramInfo } from "./types.ts";

/** Without these there is no prompt. */
const ESSENTIAL = ["init", "sh"];
const MAX_NOTES = 30;
const MAX_NOTES_IN_ERROR = 5;
const MAX_WARNINGS = 5;

export const KERNEL_FAILED = "The kernel does not build.";
export const FORMAT_FAILED = "The disk's format cannot be read from the tree.";

export function isWanted(info: ProgramInfo, { wants }: BuildOptions): boolean {
  return ESSENTIAL.includes(info.name) || (wants?.(info) ?? true);
}

export function orFail<T>(heading: string, result: T | BuildError): T {
  if (result instanceof BuildError) throw joinErrors(heading, [result]);
  return result;
}

/** What was left out of the build or read loosely may be why it failed. */
export function withNotes(error: BuildError, notes: Set<string>): BuildError {
  const lines = firstFew([...notes], MAX_NOTES_IN_ERROR, "notes").map((note) => `Note: ${note}`);
  return new BuildError({ ...error.problem, message: [error.message, ...lines].join("\n") });
}

export function requireEssentials(programs: BuiltProgram[]): void {
  for (const name of ESSENTIAL) {
    const program = programs.find((candidate) => candidate.name === name);
    const missing = `The program ${name} is missing, and the system cannot start without it.`;
    if (!program) throw treeError(missing, undefined, [`user/${name}.c`]);
    if (program.problem) throw joinErrors(`The program ${name} does not build.`, [new BuildError(program.problem)]);
  }
}

export function gatherNotes(notes: Set<string>, programs: BuiltProgram[], warnings: string[]): string[] {
  return [
    ...firstFew([...notes, ...programs.flatMap(notesOn)], MAX_NOTES, "notes"),
    ...firstFew([...new Set(warnings)], MAX_WARNINGS, "warnings"),
  ];
}

function notesOn({ name, sources, listed, problem }: BuiltProgram): string[] {
  return [
    ...(listed ? [] : [`${sources[0] ?? name} is not among the Makefile's programs (UPROGS), but was taken as one.`]),
    ...(problem ? [`The program ${name} does not build: ${problem.message.split("\n")[0]}`] : []),
  ];
}

function firstFew(lines: string[], count: number, what: string): string[] {
  if (lines.length <= count) return lines;
  return [...lines.slice(0, count), `Of the build's ${lines.length} ${what}, only the first ${count} are shown.`];
}
