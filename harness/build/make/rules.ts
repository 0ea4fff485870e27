/** A Makefile's rules, and the search for the one that makes a file. */
import { posix } from "node:path";
import type { SourceTree } from "../../source-tree.ts";
import type { Budget } from "../budget.ts";
import type { Place } from "../problem.ts";
import { stemOf, withStem } from "./patterns.ts";
import type { Assignment } from "./syntax.ts";

/** How many pattern rules may follow one another: a program from an object from assembly from a script. */
const LONGEST_CHAIN = 3;

export interface Rule {
  target: string;
  prerequisites: string[];
  /** Not yet expanded. */
  recipe: { text: string; place: Place }[];
  stem?: string;
}

export class Rules {
  private readonly explicit = new Map<string, Rule[]>();
  private readonly patterns: Rule[] = [];
  private readonly assignments: { target: string; assignment: Assignment }[] = [];
  private readonly tree: SourceTree;
  private readonly budget: Budget;

  constructor(tree: SourceTree, budget: Budget) {
    this.tree = tree;
    this.budget = budget;
  }

  add(rule: Rule): void {
    this.budget.spend(rule.prerequisites.length);
    const suffixes = /^(\.[a-zA-Z])(\.o)$/.exec(rule.target);
    if (suffixes) this.patterns.push({ ...rule, target: `%${suffixes[2]}`, prerequisites: [`%${suffixes[1]}`] });
    else if (rule.target.includes("%")) this.patterns.push(rule);
    else this.explicit.get(rule.target)?.push(rule) ?? this.explicit.set(rule.target, [rule]);
  }

  addAssignment(target: string, assignment: Assignment): void {
    this.assignments.push({ target, assignment });
  }

  assignmentsFor(target: string): Assignment[] {
    this.budget.spend(this.assignments.length);
    return this.assignments
      .filter((entry) => stemOf(entry.target, target) !== undefined)
      .map((entry) => entry.assignment);
  }

  targets(): string[] {
    return [...this.explicit.keys()];
  }

  /** The rule whose recipe makes `target`, with the prerequisites of all its rules. */
  find(target: string): Rule | undefined {
    const own = this.rulesOf(target);
    const rule =
      own.findLast(({ recipe }) => recipe.length > 0) ??
      this.byPattern(target, LONGEST_CHAIN, false) ??
      this.byPattern(target, 1, true);
    if (!rule) return undefined;
    const others = own.filter((other) => other !== rule).flatMap((other) => other.prerequisites);
    return { ...rule, prerequisites: [...rule.prerequisites, ...others] };
  }

  /** With `hopeful`, a rule is taken although its source is missing, so that the error can name that source. */
  private byPattern(target: string, chain: number, hopeful: boolean): Rule | undefined {
    this.budget.spend(target.length * this.patterns.reduce((sum, rule) => sum + 1 + rule.prerequisites.length, 0));
    return this.patterns
      .flatMap((rule) => (rule.recipe.length > 0 ? (instantiate(rule, target) ?? []) : []))
      .sort((a, b) => a.stem.length - b.stem.length)
      .find(({ prerequisites }) => hopeful || prerequisites.every((name) => this.canMake(name, chain - 1)));
  }

  private rulesOf(target: string): Rule[] {
    const own = this.explicit.get(target) ?? [];
    this.budget.spend(own.reduce((sum, rule) => sum + 1 + rule.prerequisites.length, target.length));
    return own;
  }

  private canMake(name: string, chain: number): boolean {
    if (this.tree.has(name) || this.rulesOf(name).some(({ recipe }) => recipe.length > 0)) return true;
    return chain > 0 && this.byPattern(name, chain, false) !== undefined;
  }
}

/** A pattern with no slash is matched against the file's own name, and its folder is put back afterwards. */
function instantiate(rule: Rule, target: string): (Rule & { stem: string }) | undefined {
  const folder = rule.target.includes("/") ? "" : target.slice(0, target.lastIndexOf("/") + 1);
  const stem = stemOf(rule.target, target.slice(folder.length));
  if (!stem || rule.target === "%") return undefined;
  const fill = (name: string): string => (name.includes("%") ? posix.normalize(folder + withStem(name, stem)) : name);
  return { target, prerequisites: rule.prerequisites.map(fill), recipe: rule.recipe, stem: folder + stem };
}
