/**
 * Turns the Makefile's recipes into steps. It starts from a link command and follows only the files that commands
 * really read, so listings, `initcode` and host tools are never made.
 */
import { posix } from "node:path";
import { readText, type SourceTree } from "../../source-tree.ts";
import { Budget } from "../budget.ts";
import { BUILD_LIMITS } from "../limits.ts";
import { type Command, Makefile, type Recipe } from "../make/makefile.ts";
import { argumentPath, insideTree } from "../paths.ts";
import { allOrThrow, attempt, type Place, shorten, treeError } from "../problem.ts";
import { generateStubs } from "../usys/index.ts";
import { allowedCompilerFlags, allowedLinkerFlags, parseArguments, splitDriverFlags } from "./flags.ts";
import { checkedLinkerScript } from "./linker-script.ts";
import type { CompileStep, LinkStep } from "./steps.ts";

const SOURCE = /\.[cSs]$/;
const COMPILER = /(^|[-/])(g?cc|clang|g?as)(-[\d.]+)?$/;
const LINKER = /(^|[-/])ld(\.\w+)?$/;
const ARCHIVER = /(^|[-/])ar$/;
const OTHER_LANGUAGES = [".cpp", ".cc", ".cxx", ".rs", ".zig"];
const TRY_MAKE = "If the tree is trusted, `--build make` runs its Makefile.";

export class Planner {
  readonly tree: SourceTree;
  readonly makefile: Makefile;
  /** By name: as in make, a file is made once, however many need it. */
  private readonly objects = new Map<string, CompileStep>();

  /** For all the linker scripts and Perl scripts together. */
  private readonly scriptBudget = new Budget("");

  constructor(tree: SourceTree) {
    this.tree = tree;
    this.makefile = new Makefile(tree);
  }

  /** The command that links `target`, if that is how it is made. */
  linkCommand(target: string): { recipe: Recipe; command: Command } | undefined {
    const recipe = this.makefile.recipeFor(target);
    const links = (recipe?.commands ?? []).filter((command) => {
      const [tool, ...args] = toolWords(command);
      return LINKER.test(tool) || (COMPILER.test(tool) && !args.some((word) => /^-[cSE]$/.test(word)));
    });
    const command = links.findLast((link) => writes(link, target)) ?? links.at(-1);
    return recipe && command && { recipe, command };
  }

  link(target: string): LinkStep {
    const found = this.linkCommand(target);
    if (!found) throw treeError(`${this.makefile.name} has no rule that links ${target}. ${TRY_MAKE}`);
    const { recipe, command } = found;
    const [tool, ...args] = toolWords(command);
    const { flags, inputs } = parseArguments(args);
    const split = LINKER.test(tool) ? { compiler: [], linker: flags } : splitDriverFlags(flags);
    this.accept(command);
    const linker = allowedLinkerFlags(split.linker, (flag) => this.noteDropped(flag));
    const script = linker.script === undefined ? undefined : this.checked(linker.script, command.place);

    const objectsOf = (input: string): CompileStep[] => {
      const path = this.checked(input, command.place);
      if (path === script) return [];
      if (SOURCE.test(path)) return [this.compileStep(`${path}.o`, path, split.compiler, command)];
      return this.objectsIn(path, recipe, command.place);
    };
    // A name that is listed twice is a slip, which would make every symbol of that file a duplicate.
    const objects = [...new Set(allOrThrow(inputs.map((input) => attempt(() => objectsOf(input)))).flat())];

    return {
      ...linker,
      output: this.checked(target, command.place),
      objects,
      script:
        script === undefined
          ? undefined
          : { path: script, text: checkedLinkerScript(this.tree, script, objects, this.scriptBudget) },
    };
  }

  /** An archive, or what `ld -r` makes, stands for all of its members. */
  private objectsIn(path: string, within: Recipe, place: Place, isMember = false): CompileStep[] {
    const known = this.objects.get(path);
    if (known) return [known];
    const compiles = (command: Command): boolean => COMPILER.test(toolWords(command)[0]) && writes(command, path);
    const recipe = within.commands.some(compiles) ? within : this.makefile.recipeFor(path, within);

    const bundler = isMember ? undefined : recipe?.commands.find(bundles);
    if (recipe && bundler) {
      return parseArguments(bundler.words)
        .inputs.filter((word) => word.endsWith(".o"))
        .flatMap((name) => this.objectsIn(this.checked(name, bundler.place), recipe, bundler.place, true));
    }

    const command = recipe?.commands.find(compiles);
    const { flags, inputs } = parseArguments(command ? toolWords(command).slice(1) : []);
    const source = inputs.find((input) => SOURCE.test(input));
    if (!command || !source || (!this.tree.has(source) && this.hasOtherLanguage(path))) {
      throw treeError(`no rule compiles ${path} from C or assembly. ${TRY_MAKE}`, place, [path]);
    }
    this.accept(command);
    return [this.compileStep(path, this.checked(source, command.place), flags, command)];
  }

  private hasOtherLanguage(object: string): boolean {
    return OTHER_LANGUAGES.some((suffix) => this.tree.has(object.replace(/\.o$/, suffix)));
  }

  private compileStep(output: string, source: string, flags: string[], command: Command): CompileStep {
    if (this.objects.size >= BUILD_LIMITS.objects) {
      throw treeError(`the build passes the limit of ${BUILD_LIMITS.objects} objects.`, command.place);
    }
    const text = this.generated(source);
    if (text === undefined && !this.tree.has(source)) {
      throw treeError(`${source} is missing; ${this.makefile.name} needs it for ${output}.`, undefined, [source]);
    }
    const step = { source, text, output, flags: allowedCompilerFlags(flags, (flag) => this.noteDropped(flag)) };
    this.objects.set(output, step);
    return step;
  }

  /** The source's text, when a Perl script makes it. */
  private generated(source: string): string | undefined {
    const present = readText(this.tree, source);
    for (const command of this.makefile.recipeFor(source)?.commands ?? []) {
      const script = [...command.words, command.input ?? ""].find((word) => word.endsWith(".pl"));
      if (!script) continue;
      const path = this.checked(script, command.place);
      const text = readText(this.tree, path);
      if (text !== undefined)
        return generateStubs({ path, text }, { path: source, text: present }, this.makefile.notes, this.scriptBudget);
      if (present === undefined) throw treeError(`${path} is missing.`, undefined, [path]);
    }
    return undefined;
  }

  private checked(path: string, place: Place): string {
    const plain = argumentPath(path);
    if (plain) return plain;
    const why = insideTree(path) ? "has characters that a built file's name may not have" : "is outside the tree";
    throw treeError(`${shorten(path, 100)} ${why}.`, place);
  }

  private noteDropped(flag: string): void {
    this.makefile.notes.add(`The flag ${shorten(flag, 80)} is not on the allow-list, and was left out.`);
  }

  /** Called for each command that becomes a step. */
  private accept(command: Command): void {
    if (command.words.join(" ").length > BUILD_LIMITS.commandCharacters) {
      throw treeError(`this command passes the limit of ${BUILD_LIMITS.commandCharacters} characters.`, command.place);
    }
    for (const line of command.skipped) {
      this.makefile.notes.add(`$(shell ${shorten(line, 80)}) was not run, and was read as empty.`);
    }
  }
}

/** The command from its tool's name on, without a wrapper or settings of the environment. */
function toolWords({ words }: Command): string[] {
  const start = words.findIndex((word) => !/^(ccache|time|env|\w+=.*)$/.test(word));
  return start < 0 ? [""] : words.slice(start);
}

function bundles(command: Command): boolean {
  const [tool, ...args] = toolWords(command);
  return ARCHIVER.test(tool) || (LINKER.test(tool) && args.includes("-r"));
}

function writes(command: Command, target: string): boolean {
  const { output, inputs } = parseArguments(toolWords(command).slice(1));
  if (output !== undefined) return posix.normalize(output) === target;
  return inputs.some((input) => posix.parse(input).name === posix.parse(target).name);
}
