/** Finds what goes on the disk: the files that mkfs is given, and programs that the Makefile forgot. */
import { posix } from "node:path";
import type { SourceTree } from "../../source-tree.ts";
import { codeOf } from "../c-text.ts";
import { BUILD_LIMITS } from "../limits.ts";
import { words } from "../make/patterns.ts";
import { argumentPath, nameOnDisk } from "../paths.ts";
import { attempt, treeError } from "../problem.ts";
import { BuildError, type ProgramInfo } from "../types.ts";
import type { Planner } from "./planner.ts";
import type { LinkStep } from "./steps.ts";

const DEFINES_MAIN = /\bmain\s{0,99}\([^(){};]{0,200}\)\s{0,99}\{/;
const MKFS = /(^|\/)mkfs$/;

export interface PlannedProgram {
  info: ProgramInfo;
  target: string;
  step: LinkStep | BuildError;
}

export interface Contents {
  /** All that mkfs is given, in its order. */
  paths: string[];
  programs: PlannedProgram[];
}

export function planContents(planner: Planner): Contents {
  const paths = mkfsArguments(planner);
  if (paths.length > BUILD_LIMITS.objects)
    throw treeError(`The disk passes the limit of ${BUILD_LIMITS.objects} files.`);
  const isProgram = (path: string): boolean =>
    posix.basename(path).startsWith("_") || planner.linkCommand(path) !== undefined;
  const plan = (target: string) => ({ target, step: attempt(() => planner.link(target)) });
  const listed = paths.filter(isProgram).map(plan);
  const linked = listed.flatMap(({ step }) => sourcesOf(step));
  const unlisted = unlistedTargets(
    planner.tree,
    listed.map(({ target }) => target),
    linked,
  );
  const all = [...listed, ...unlisted.slice(0, BUILD_LIMITS.objects).map(plan)];

  const uses = new Map<string, number>();
  for (const source of all.flatMap(({ step }) => sourcesOf(step))) uses.set(source, (uses.get(source) ?? 0) + 1);
  const programs = all.map(({ target, step }, index) => {
    const main = mainSource(target);
    const own = sourcesOf(step).filter((source) => source === main || uses.get(source) === 1);
    const sources = own.length === 0 && planner.tree.has(main) ? [main] : own;
    return { target, step, info: { name: nameOnDisk(target), sources, listed: index < listed.length } };
  });
  return { paths, programs };
}

function sourcesOf(step: LinkStep | BuildError): string[] {
  return step instanceof BuildError ? [] : step.objects.map((object) => object.source);
}

function mkfsArguments({ makefile }: Planner): string[] {
  const distinct = (paths: string[]): string[] => [...new Set(paths.map(posix.normalize))];
  for (const image of new Set(["fs.img", ...makefile.targets().filter((target) => target.endsWith(".img"))])) {
    const command = makefile.recipeFor(image)?.commands.find((candidate) => MKFS.test(candidate.words[0]));
    if (command) return distinct(command.words.slice(1).filter((word) => !/^-|\.img$/.test(word)));
  }
  const programs = words(makefile.expand("$(UPROGS)"));
  if (programs.length === 0)
    throw treeError(`${makefile.name} has no rule that makes fs.img with mkfs, and no UPROGS.`);
  return distinct(["README", ...programs]);
}

/** The targets for C files beside the listed programs that define `main` and are not among the `linked` sources. */
export function unlistedTargets(tree: SourceTree, listed: string[], linked: string[]): string[] {
  const folders = new Set(listed.map(posix.dirname));
  const names = new Set(listed.map(nameOnDisk));
  const used = new Set(linked);
  return [...tree.keys()].sort().flatMap((path) => {
    const { dir, name, ext } = posix.parse(path);
    if (ext !== ".c" || !folders.has(dir) || names.has(name) || used.has(path) || !argumentPath(path)) return [];
    return DEFINES_MAIN.test(codeOf(tree, path)) ? [posix.join(dir, `_${name}`)] : [];
  });
}

/** The source that a program's name points to. */
export function mainSource(target: string): string {
  return posix.join(posix.dirname(target), `${nameOnDisk(target)}.c`);
}
