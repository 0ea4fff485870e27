/** Builds a trusted tree with its real Makefile and its own mkfs, for what reading the Makefile cannot follow. */
import { posix } from "node:path";
import type { SourceTree } from "../source-tree.ts";
import { Compiler } from "./compile.ts";
import { compilerDiagnostics, describe, makeError } from "./diagnostics.ts";
import { readDiskFormat } from "./disk/format.ts";
import type { DiskFile } from "./disk/image.ts";
import { assembleDisk } from "./disk/index.ts";
import { stripProgram } from "./disk/strip.ts";
import { ramBytesFor } from "./memory.ts";
import { FORMAT_FAILED, gatherNotes, isWanted, KERNEL_FAILED, orFail, requireEssentials } from "./outcome.ts";
import { nameOnDisk } from "./paths.ts";
import { mainSource, unlistedTargets } from "./plan/contents.ts";
import { allowedCompilerFlags, parseArguments } from "./plan/flags.ts";
import { readQemuArguments } from "./plan/machine.ts";
import { buildProbes } from "./probes.ts";
import { joinErrors, keepBuildError } from "./problem.ts";
import { RealMake } from "./real-make.ts";
import type { Tools } from "./tools/index.ts";
import type { ToolResult } from "./tools/runner.ts";
import type { Build, BuildError, BuildOptions, BuiltProgram } from "./types.ts";

const IMAGE = "fs.img";

export async function buildByMake(tree: SourceTree, options: BuildOptions, tools: Tools): Promise<Build> {
  const make = new RealMake(tree, tools);
  const isKnown = (path: string): boolean => tree.has(path);
  const failure = (heading: string, stderr: string): BuildError => joinErrors(heading, [makeError(stderr, isKnown)]);

  const read = await make.variables(["QEMUOPTS", "UPROGS", "UEXTRA", "CFLAGS"]);
  if (!read.ok) throw failure("make cannot read the Makefile.", read.stderr);
  const [qemu, listed, extra, flags] = read.values;
  const { kernel: kernelPath, machine } = readQemuArguments(qemu, tree);
  const targets = [...new Set([...listed, ...unlistedTargets(tree, listed, [])])];
  const infoOn = (target: string) => ({
    name: nameOnDisk(target),
    sources: [mainSource(target)].filter(isKnown),
    listed: listed.includes(target),
  });
  const wanted = targets.filter((target) => isWanted(infoOn(target), options));

  const all = await make.run(["-k", kernelPath, ...wanted]);
  // A target that is asked for alone gives only its own errors.
  const outcomeOf = async (target: string): Promise<Uint8Array | BuildError> => {
    const { ok, stderr } = all.ok ? all : await make.run(["-j1", "-k", target]);
    return (ok && make.read(target)) || failure("", stderr);
  };
  const kernel = orFail(KERNEL_FAILED, await outcomeOf(kernelPath));
  const programs: BuiltProgram[] = [];
  for (const target of wanted) {
    const outcome = await outcomeOf(target);
    programs.push({
      ...infoOn(target),
      ...(outcome instanceof Uint8Array ? { elf: outcome } : { problem: outcome.problem }),
    });
  }
  requireEssentials(programs);

  const notes = new Set<string>();
  const compiler = new Compiler(tree, tools);
  const own = allowedCompilerFlags(parseArguments(flags).flags, () => {});
  const kernelSources = [...tree.keys()]
    .filter((path) => /^kernel\/.*\.c$/.test(path))
    .map((source) => ({ source, flags: own }));
  const ramBytes = await ramBytesFor(machine.ramBytes, kernelSources, compiler, notes);
  const probes = await buildProbes(options.probes ?? [], tools);
  const files = new Map(targets.map((target) => [target, programs[wanted.indexOf(target)]?.elf ?? new Uint8Array()]));
  let disk: Uint8Array | undefined;
  if ([...tree.keys()].some((path) => /(^|\/)mkfs\.\w+$/.test(path))) {
    const { ok, stderr } = await runMkfs(make, files, listed, probes);
    disk = make.read(IMAGE);
    if (!ok || !disk) throw failure(`make cannot make ${IMAGE}.`, stderr);
  } else {
    notes.add("The tree has no mkfs, so the builder wrote the disk.");
    const format = await readDiskFormat(kernelSources, compiler).catch(keepBuildError);
    const data = ["README", ...extra].flatMap((path) =>
      isKnown(path) ? [[path, tree.get(path) as Uint8Array] as const] : [],
    );
    const named = [...data, ...files].map(([path, bytes]) => ({ name: nameOnDisk(path), bytes }));
    disk = assembleDisk(orFail(FORMAT_FAILED, format), named, probes, notes);
  }

  const warnings = compilerDiagnostics(all.stderr, "", isKnown).filter(({ file, isError }) => file && !isError);
  return {
    kernel,
    disk,
    programs,
    machine: { ...machine, ramBytes },
    compiler: tools.toolchain.name,
    notes: gatherNotes(notes, programs, warnings.map(describe).sort()),
  };
}

/** Puts every file in place, tells make that none needs making, and adds the new ones to UPROGS. */
function runMkfs(
  make: RealMake,
  programs: Map<string, Uint8Array>,
  listed: string[],
  probes: DiskFile[],
): Promise<ToolResult> {
  const files = new Map(programs);
  // Without debug information, since the tree's mkfs cannot make the disk larger.
  for (const { name, bytes } of probes)
    files.set(posix.join(posix.dirname(listed[0]), `_${name}`), stripProgram(bytes));
  for (const [path, bytes] of files) make.write(path, bytes);
  const added = [...files.keys()].filter((path) => !listed.includes(path)).join(" ");
  const finished = [...files.keys()].flatMap((path) => ["-o", path]);
  return make.run([...finished, IMAGE], `override UPROGS += ${added}\n${IMAGE}: ${added}\n`);
}
