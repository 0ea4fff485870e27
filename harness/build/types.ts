import type { SourceLocation } from "../result.ts";
import type { ToolLimits } from "./limits.ts";

export interface ProgramInfo {
  /** The name on the disk, which is what is typed at the shell. */
  name: string;
  /** Its own source files, without the user library. */
  sources: string[];
  /** False for a program that the Makefile leaves out of the disk image. */
  listed: boolean;
}

/** A freestanding program of the grader's own, which takes nothing from the tree. */
export interface ProbeSource {
  name: string;
  /** A C file on the host. It defines `_start`, which is entered with `argc` and `argv`. */
  path: string;
  /** Host folders searched for its headers. */
  includeFolders: string[];
  /** When false it is not compiled, and is an empty file on the disk. */
  wanted?: boolean;
}

export interface BuildOptions {
  /**
   * Which of the tree's programs to build; default all. `init` and `sh` are always built. One that is not wanted, or
   * is broken, is an empty file on the disk, so that the directory and the inode numbers never depend on this.
   */
  wants?: (program: ProgramInfo) => boolean;
  /** Built too, and put on the disk. One that does not compile is a `SetupError`. */
  probes?: ProbeSource[];
  /** `make` runs the tree's real Makefile, and is only for a tree that the user trusts. Default `read`. */
  method?: "read" | "make";
  /** How many compilers may run at once. Default: one for each core. */
  parallelism?: number;
  /** The object cache's folder, or false for none. Default: `objects` in the user's cache folder. */
  cache?: string | false;
  /** Whether to confine the tools with bubblewrap. Default: where it works. */
  sandbox?: boolean;
  limits?: Partial<ToolLimits>;
}

export interface BuildProblem {
  message: string;
  locations: SourceLocation[];
  /** Symbols and files that nothing in the tree provides. */
  missing: string[];
}

export interface BuiltProgram extends ProgramInfo {
  /** One of the two is present. */
  elf?: Uint8Array;
  problem?: BuildProblem;
}

export interface Build {
  /** With debug information whose file names are relative to the tree. */
  kernel: Uint8Array;
  disk: Uint8Array;
  /** Those that were wanted. */
  programs: BuiltProgram[];
  /** What the Makefile would ask of QEMU. */
  machine: { harts: number; ramBytes: number; virtioVersion: 1 | 2 };
  /** The compiler's name and version. */
  compiler: string;
  notes: string[];
}

/** The kernel, `init` or the shell does not build, and the tree is to blame. The status is `build-failed`. */
export class BuildError extends Error {
  override readonly name = "BuildError";
  readonly problem: BuildProblem;

  constructor(problem: BuildProblem) {
    super(problem.message);
    this.problem = problem;
  }
}
