/** Finds what goes on the disk: the files that mkfs is given, and programs that the Makefile forgot. */
import { posix } from "node:path";
import { readText } from "../../source-tree.ts";
import { BUILD_LIMITS } from "../limits.ts";
import { words } from "../make/patterns.ts";
import { argumentPath, nameOnDisk } from "../paths.ts";
import { attempt, treeError } from "../problem.ts";
import { BuildError, type ProgramInfo } from "../types.ts";
import type { Planner } from "./planner.ts";
import type { LinkStep } from "./steps.ts";

const MKFS = /(^|\/)mkfs$/;

export interface PlannedProgram {
  info: ProgramInfo;
  target: string;
  step: LinkStep | BuildError;
}

export interface Contents {
  /** The disk's name in the Makefile. */
  image: string;
  /** All that mkfs is given, in its order. */
  paths: string[];
  programs: PlannedProgram[];
}

export function planContents(planner: Planner): Contents {
  const { image, paths } = mkfsArguments(planner);
  if (paths.length > BUILD_LIMITS.objects)
    throw treeError(`The disk passes the limit of ${BUILD_LIMITS.objects} files.`);
  const isProgram = (path: string): boolean =>
    posix.basename(path).startsWith("_") || planner.linkCommand(path) !== undefined;
  const plan = (target: string) => ({ target, step: attempt(() => planner.link(target)) });
  const listed = paths.filter(isProgram).map(plan);
  const all = [...listed, ...unlistedTargets(planner, listed).map(plan)];

  const uses = new Map<string, number>();
  for (const source of all.flatMap(({ step }) => sourcesOf(step))) uses.set(source, (uses.get(source) ?? 0) + 1);
  const programs = all.map(({ target, step }, index) => {
    const name = nameOnDisk(target);
    const main = posix.join(posix.dirname(target), `${name}.c`);
    const own = sourcesOf(step).filter((source) => source === main || uses.get(source) === 1);
    const sources = own.length === 0 && planner.tree.has(main) ? [main] : own;
    return { target, step, info: { name, sources, listed: index < listed.length } };
  });
  return { image, paths, programs };
}

function sourcesOf(step: LinkStep | BuildError): string[] {
  return step instanceof BuildError ? [] : step.objects.map((object) => object.source);
}

function mkfsArguments({ makefile }: Planner): Pick<Contents, "image" | "paths"> {
  const distinct = (paths: string[]): string[] => [...new Set(paths.map(posix.normalize))];
  for (const image of new Set(["fs.img", ...makefile.targets().filter((target) => target.endsWith(".img"))])) {
    const command = makefile.recipeFor(image)?.commands.find((candidate) => MKFS.test(candidate.words[0]));
    if (command) return { image, paths: distinct(command.words.slice(1).filter((word) => !/^-|\.img$/.test(word))) };
  }
  const programs = words(makefile.expand("$(UPROGS)"));
  if (programs.length === 0)
    throw treeError(`${makefile.name} has no rule that makes fs.img with mkfs, and no UPROGS.`);
  return { image: "fs.img", paths: distinct(["README", ...programs]) };
}

/** C files beside the listed programs that define `main` and that nothing links. */
function unlistedTargets(planner: Planner, listed: Omit<PlannedProgram, "info">[]): string[] {
  const folders = new Set(listed.map(({ target }) => posix.dirname(target)));
  const names = new Set(listed.map(({ target }) => nameOnDisk(target)));
  const linked = new Set(listed.flatMap(({ step }) => sourcesOf(step)));
  return [...planner.tree.keys()].sort().flatMap((path) => {
    const { dir, name, ext } = posix.parse(path);
    if (ext !== ".c" || !folders.has(dir) || names.has(name) || linked.has(path) || !argumentPath(path)) return [];
    return definesMain(readText(planner.tree, path) ?? "") ? [posix.join(dir, `_${name}`)] : [];
  });
}

function definesMain(source: string): boolean {
  const code = source.replace(/\/\*[^]*?(?:\*\/|$)|\/\/[^\n]*/g, " ");
  return /\bmain\s{0,99}\([^(){};]{0,200}\)\s{0,99}\{/.test(code);
}
