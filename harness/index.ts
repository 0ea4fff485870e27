/**
 * The public API: grading, the machine, and all that a check written in TypeScript may use. The bundled assignments
 * import nothing else. Every check loads this file, so what only `grade` needs is loaded when it is called.
 */
import type { GradeOptions, Progress } from "./grade/options.ts";
import type { Result } from "./result.ts";

export { Machine } from "../emulator/index.ts";
export * from "../emulator/types.ts";
export type { Build, BuiltProgram, ProgramInfo } from "./build/types.ts";
export { SetupError } from "./errors.ts";
export type { GradeOptions, Progress } from "./grade/options.ts";
export * from "./guest/index.ts";
export type * from "./result.ts";
export type * from "./rubric/check.ts";
export { readText, type SourceTree } from "./source-tree.ts";
export type { Packing, Submission } from "./submission/types.ts";

/**
 * Grades one archive, folder or patch, with hidden checks included. It reads no `autograde.yaml`. Whatever is wrong
 * with the submission is told in the result; wrong options, a wrong rubric or a missing compiler throw a `SetupError`.
 */
export async function grade(
  path: string,
  options: GradeOptions = {},
  onProgress?: (progress: Progress) => void,
): Promise<Result> {
  return (await import("./grade/index.ts")).grade(path, options, onProgress);
}
