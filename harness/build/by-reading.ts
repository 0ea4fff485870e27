/** The usual way to build: plan from the Makefile's text, then run the compiler and the linker ourselves. */
import type { SourceTree } from "../source-tree.ts";
import type { Artifact } from "./cache/store.ts";
import { Compiler } from "./compile.ts";
import { type DiskFormat, readDiskFormat, unfollowedInMkfs } from "./disk/format.ts";
import { assembleDisk, fitInInode, tooLarge } from "./disk/index.ts";
import { link } from "./link.ts";
import { ramBytesFor } from "./memory.ts";
import {
  FORMAT_FAILED,
  gatherNotes,
  isWanted,
  KERNEL_FAILED,
  orFail,
  requireEssentials,
  withNotes,
} from "./outcome.ts";
import { nameOnDisk } from "./paths.ts";
import { planContents } from "./plan/contents.ts";
import { planMachine } from "./plan/machine.ts";
import { Planner } from "./plan/planner.ts";
import { buildProbes } from "./probes.ts";
import { attempt, keepBuildError, treeError } from "./problem.ts";
import { settle, type Tools } from "./tools/index.ts";
import { type Build, BuildError, type BuildOptions, type BuiltProgram, type ProgramInfo } from "./types.ts";

export async function buildByReading(tree: SourceTree, options: BuildOptions, tools: Tools): Promise<Build> {
  const planner = new Planner(tree);
  try {
    return await carryOut(planner, options, tools);
  } catch (error) {
    throw withNotes(keepBuildError(error), planner.makefile.notes);
  }
}

async function carryOut(planner: Planner, options: BuildOptions, tools: Tools): Promise<Build> {
  const { tree } = planner;
  const { notes } = planner.makefile;
  const { kernel: kernelPath, machine } = planMachine(planner.makefile, tree);
  const planned = attempt(() => planner.link(kernelPath));
  const kernelStep = orFail(KERNEL_FAILED, planned);
  const contents = planContents(planner);
  const wanted = contents.programs.filter(({ info }) => isWanted(info, options));

  const compiler = new Compiler(tree, tools);
  const [kernelResult, formatResult, ramResult, programResults, probes] = await settle([
    link(kernelStep, compiler, tools),
    readDiskFormat(kernelStep.objects, compiler),
    ramBytesFor(machine.ramBytes, kernelStep.objects, compiler, notes),
    settle(wanted.map(({ step }) => (step instanceof BuildError ? step : link(step, compiler, tools)))),
    buildProbes(options.probes ?? [], tools),
  ]);
  const kernel = orFail(KERNEL_FAILED, kernelResult);
  const format = orFail(FORMAT_FAILED, formatResult);
  const linked = orFail("", programResults);
  const programs = wanted.map(({ info }, index) => builtProgram(info, linked[index], format));
  requireEssentials(programs);

  const built = new Map(wanted.map(({ target }, index) => [target, programs[index].elf]));
  const targets = new Set(contents.programs.map((program) => program.target));
  const files = [...new Set([...contents.paths, ...targets])].map((path) => {
    if (!targets.has(path) && !tree.has(path)) notes.add(`${path} is missing, so it is an empty file on the disk.`);
    return { name: nameOnDisk(path), bytes: (targets.has(path) ? built : tree).get(path) ?? new Uint8Array() };
  });
  for (const note of unfollowedInMkfs(tree)) notes.add(note);
  const disk = assembleDisk(format, files, orFail("", probes), notes);
  const warnings = [kernel, ...linked].flatMap((result) => (result instanceof BuildError ? [] : result.warnings));
  return {
    kernel: kernel.bytes,
    disk,
    programs,
    machine: { ...machine, ramBytes: orFail("", ramResult) },
    compiler: tools.toolchain.name,
    notes: gatherNotes(notes, programs, warnings),
  };
}

function builtProgram(info: ProgramInfo, result: Artifact | BuildError, format: DiskFormat): BuiltProgram {
  if (result instanceof BuildError) return { ...info, problem: result.problem };
  if (fitInInode(format, result.bytes)) return { ...info, elf: result.bytes };
  return { ...info, problem: treeError(tooLarge(format, info.name)).problem };
}
