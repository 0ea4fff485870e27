/** The builder: from a source tree to a kernel, its programs and a disk. docs/building.md describes it. */
import type { SourceTree } from "../source-tree.ts";
import { buildByMake } from "./by-make.ts";
import { buildByReading } from "./by-reading.ts";
import { planContents } from "./plan/contents.ts";
import { Planner } from "./plan/planner.ts";
import { attempt } from "./problem.ts";
import { withTools } from "./tools/index.ts";
import { findToolchain } from "./tools/toolchain.ts";
import { type Build, BuildError, type BuildOptions, type ProgramInfo } from "./types.ts";

export * from "./types.ts";

/** Throws a `BuildError` when the tree is to blame, and a `SetupError` when the host or a probe is. */
export function build(tree: SourceTree, options: BuildOptions = {}): Promise<Build> {
  const method = options.method === "make" ? buildByMake : buildByReading;
  return withTools(options, (tools) => method(tree, options, tools));
}

/** The programs that `build` would offer, found without a compiler. None, when the Makefile cannot be read. */
export function listPrograms(tree: SourceTree): ProgramInfo[] {
  const contents = attempt(() => planContents(new Planner(tree)));
  return contents instanceof BuildError ? [] : contents.programs.map((program) => program.info);
}

/** The compiler's name and version. Throws a `SetupError` that names the install command when there is none. */
export async function compilerVersion(): Promise<string> {
  return (await findToolchain()).name;
}
