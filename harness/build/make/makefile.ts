/** A Makefile as data: ask it which commands would make a file. It runs nothing, and sees only the tree. */
import { posix } from "node:path";
import { readText, type SourceTree } from "../../source-tree.ts";
import { Budget } from "../budget.ts";
import { type Place, treeError } from "../problem.ts";
import { Files } from "./files.ts";
import { hasWildcard } from "./patterns.ts";
import { type Reading, readMakeText } from "./reader.ts";
import { Rules } from "./rules.ts";
import { Scope } from "./scope.ts";
import { type ShellCommand, splitCommands } from "./shell-words.ts";

const NAMES = ["GNUmakefile", "makefile", "Makefile"];

const DEFAULTS = { CC: "cc", LD: "ld", AS: "as", AR: "ar", RM: "rm -f", MAKE: "make", CURDIR: ".", PWD: "." };

/** They are read last, so that the tree's own rules win. */
const BUILT_IN_RULES = `
%.o: %.c ; $(CC) $(CFLAGS) $(CPPFLAGS) -c -o $@ $<
%.o: %.S ; $(CC) $(ASFLAGS) $(CPPFLAGS) -c -o $@ $<
%.o: %.s ; $(CC) $(ASFLAGS) -c -o $@ $<
`;

export interface Command extends ShellCommand {
  place: Place;
  /** The `$(shell)` commands whose output is missing from its words. */
  skipped: string[];
}

export interface Recipe {
  prerequisites: string[];
  commands: Command[];
  /** The target's variables, which its prerequisites inherit. */
  scope: Scope;
}

export function makefileName(tree: SourceTree): string {
  const name = NAMES.find((candidate) => tree.has(candidate));
  if (!name) throw treeError("The tree has no Makefile.", undefined, ["Makefile"]);
  return name;
}

export class Makefile {
  readonly name: string;
  /** What was tolerated, and what planning leaves out. */
  readonly notes = new Set<string>();
  private readonly reading: Reading;

  constructor(tree: SourceTree) {
    const name = makefileName(tree);
    this.name = name;
    const budget = new Budget(name);
    const files = new Files(tree, budget);
    const evaluate = (text: string): void => readMakeText(this.reading, text, budget.place.file, budget.place.line);
    const scope = new Scope({ budget, files, evaluate, skipped: new Set() });
    this.reading = { budget, files, scope, rules: new Rules(tree, budget), notes: this.notes };

    for (const [variable, value] of Object.entries(DEFAULTS))
      scope.define(variable, { value, recursive: false, origin: "default" });
    // The host's compiler is used, wherever the student's was.
    scope.define("TOOLPREFIX", { value: "riscv64-", recursive: false, origin: "command line" });
    readMakeText(this.reading, readText(tree, name) ?? "", name);
    readMakeText(this.reading, BUILT_IN_RULES, name, 1);
  }

  expand(text: string): string {
    return this.reading.scope.expand(text);
  }

  /** The targets that have rules of their own. */
  targets(): string[] {
    return this.reading.rules.targets();
  }

  /** `within` is the recipe that needs the target. */
  recipeFor(target: string, within?: Recipe): Recipe | undefined {
    const { budget, files, rules } = this.reading;
    const rule = rules.find(target);
    if (!rule) return undefined;
    const scope = (within?.scope ?? this.reading.scope).inner();
    for (const assignment of rules.assignmentsFor(target)) scope.assign(assignment);

    const prerequisites = [...new Set(rule.prerequisites)];
    budget.spend(rule.prerequisites.reduce((sum, name) => sum + name.length, 0));
    const stem = rule.stem ?? target.replace(/\.\w+$/, "");
    const automatic: Record<string, string> = { "^": prerequisites.join(" "), "+": rule.prerequisites.join(" ") };
    automatic["?"] = automatic["^"];
    for (const [name, path] of Object.entries({ "@": target, "<": prerequisites[0] ?? "", "*": stem })) {
      Object.assign(automatic, { [name]: path, [`${name}D`]: posix.dirname(path), [`${name}F`]: posix.basename(path) });
    }
    const withAutomatic = scope.inner(automatic);

    const commands = [...rule.recipe].flatMap(({ text, place }) => {
      budget.place = place;
      const [expanded, skipped] = withAutomatic.expandNoting(text);
      // Splitting for the shell is slower than expanding.
      budget.spend(4 * expanded.length);
      return expanded
        .split(/(?<!\\)\n/)
        .flatMap((line) => splitCommands(line.replace(/^[\s@+-]+/, "")))
        .map((command) => {
          const words = command.words.flatMap((word) =>
            /^[\w./*?[\]]+$/.test(word) && hasWildcard(word) ? files.matching(word) : word,
          );
          return { ...command, words, place, skipped };
        });
    });
    return { prerequisites, commands, scope };
  }
}
