/** The usual way to build: plan from the Makefile's text, then run the compiler and the linker ourselves. */
import type { SourceTree } from "../source-tree.ts";
import type { Artifact } from "./cache/store.ts";
import { Compiler } from "./compile.ts";
import { type DiskFormat, readDiskFormat } from "./disk/format.ts";
import { largestFile } from "./disk/image.ts";
import { assembleDisk, fitInInode } from "./disk/index.ts";
import { link } from "./link.ts";
import { nameOnDisk } from "./paths.ts";
import { type PlannedProgram, planContents } from "./plan/contents.ts";
import { planMachine } from "./plan/machine.ts";
import { Planner } from "./plan/planner.ts";
import { buildProbe } from "./probes.ts";
import { attempt, joinErrors, treeError } from "./problem.ts";
import { settle, type Tools } from "./tools/index.ts";
import { type Build, BuildError, type BuildOptions, type BuiltProgram } from "./types.ts";

/** Without these there is no prompt. */
const ESSENTIAL = ["init", "sh"];
const MAX_WARNINGS = 5;
const MAX_NOTES = 30;

export async function buildByReading(tree: SourceTree, options: BuildOptions, tools: Tools): Promise<Build> {
  const planner = new Planner(tree);
  const { kernel: kernelPath, machine } = planMachine(planner.makefile);
  const kernelStep = orFail(
    "The kernel does not build.",
    attempt(() => planner.link(kernelPath)),
  );
  const contents = planContents(planner);
  const wanted = contents.programs.filter(
    ({ info }) => ESSENTIAL.includes(info.name) || (options.wants?.(info) ?? true),
  );
  const probes = options.probes ?? [];

  const compiler = new Compiler(tree, tools);
  const [kernelResult, formatResult, programResults, probeResults] = await settle([
    link(kernelStep, compiler, tools),
    readDiskFormat(kernelStep, compiler),
    settle(wanted.map(({ step }) => (step instanceof BuildError ? step : link(step, compiler, tools)))),
    settle(probes.map(async (probe) => ({ name: probe.name, bytes: await buildProbe(probe, tools) }))),
  ]);
  const kernel = orFail("The kernel does not build.", kernelResult);
  const format = orFail("The disk's format cannot be read from the tree.", formatResult);
  const linked = orFail("", programResults);
  const programs = wanted.map((program, index) => builtProgram(program, linked[index], format));
  for (const name of ESSENTIAL) {
    const program = programs.find((candidate) => candidate.name === name);
    if (!program)
      throw treeError(`The program ${name} is missing, and the system cannot start without it.`, undefined, [
        `user/${name}.c`,
      ]);
    if (program.problem) throw joinErrors(`The program ${name} does not build.`, [new BuildError(program.problem)]);
  }

  const notes = new Set([...planner.makefile.notes, ...programs.flatMap(notesOn)]);
  const built = new Map(wanted.map(({ target }, index) => [target, programs[index].elf]));
  const targets = new Set(contents.programs.map((program) => program.target));
  const files = [...new Set([...contents.paths, ...targets])].map((path) => {
    if (!targets.has(path) && !tree.has(path)) notes.add(`${path} is missing, so it is an empty file on the disk.`);
    return { name: nameOnDisk(path), bytes: (targets.has(path) ? built : tree).get(path) ?? new Uint8Array() };
  });
  const probeFiles = orFail("", probeResults).map((probe) => orFail("", probe));
  const disk = assembleDisk(format, files, probeFiles, notes);
  const warnings = [kernel, ...linked].flatMap((result) => (result instanceof BuildError ? [] : result.warnings));
  return {
    kernel: kernel.bytes,
    disk,
    programs,
    machine,
    compiler: tools.toolchain.name,
    notes: [...firstFew([...notes], MAX_NOTES, "notes"), ...firstFew([...new Set(warnings)], MAX_WARNINGS, "warnings")],
  };
}

function orFail<T>(heading: string, result: T | BuildError): T {
  if (result instanceof BuildError) throw joinErrors(heading, [result]);
  return result;
}

function builtProgram({ info }: PlannedProgram, result: Artifact | BuildError, format: DiskFormat): BuiltProgram {
  if (result instanceof BuildError) return { ...info, problem: result.problem };
  if (fitInInode(format, result.bytes)) return { ...info, elf: result.bytes };
  const { problem } = treeError(
    `${info.name} is larger than the ${largestFile(format)} bytes that a file on the disk can have.`,
  );
  return { ...info, problem };
}

function notesOn({ name, sources, listed, problem }: BuiltProgram): string[] {
  return [
    ...(listed ? [] : [`${sources[0] ?? name} is not among the Makefile's programs (UPROGS), but was taken as one.`]),
    ...(problem ? [`The program ${name} does not build: ${problem.message.split("\n")[0]}`] : []),
  ];
}

function firstFew(lines: string[], count: number, what: string): string[] {
  return lines.length > count
    ? [...lines.slice(0, count), `The build has ${lines.length - count} more ${what}.`]
    : lines;
}
