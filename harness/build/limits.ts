/** What a build may use. Each is far above what a real tree needs; docs/security.md lists them. */
export const MIB = 1024 * 1024;

export const BUILD_LIMITS = {
  /** Processor time, not wall time, so that a loaded host fails nobody. For one run of a compiler or linker. */
  toolCpuSeconds: 10,
  toolMemoryBytes: 1024 * MIB,
  /** One object, kernel or program. */
  outputBytes: 32 * MIB,
  /** All objects, each counted again for every link that takes it, and all that is linked. */
  totalOutputBytes: 256 * MIB,
  /** When this many files pass one limit, the whole build is refused rather than trying the rest. */
  filesPastLimit: 3,
  /** What one run may print. */
  diagnosticBytes: MIB,
  /** Wall time for a whole build. Passing it is the grader's error and not the student's failure. */
  hostSeconds: 300,
  /** Objects in one build. */
  objects: 600,
  commandCharacters: 32_768,
  /** One Makefile, included file or linker script. */
  scriptCharacters: 262_144,
  perlCharacters: 32_768,
  diskBytes: 256 * MIB,
  guestRamBytes: 1024 * MIB,
  harts: 8,
  /** Characters read and produced while a Makefile is evaluated, and again for its scripts. */
  evaluationWork: 20_000_000,
  /** How deep variables, includes, calls and brackets may nest in them. */
  evaluationDepth: 100,
};

/** The limits that a caller of `build` may change. */
export type ToolLimits = Pick<
  typeof BUILD_LIMITS,
  "toolCpuSeconds" | "toolMemoryBytes" | "outputBytes" | "totalOutputBytes" | "diagnosticBytes" | "hostSeconds"
>;

export function mebibytes(bytes: number): string {
  return `${Number((bytes / MIB).toFixed(1))} MiB`;
}
