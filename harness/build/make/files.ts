/** The tree as a Makefile sees it: names that exist, and wildcards over them. */
import { posix } from "node:path";
import { readText, type SourceTree } from "../../source-tree.ts";
import type { Budget } from "../budget.ts";
import { hasWildcard, matchesWildcard } from "./patterns.ts";

export class Files {
  readonly tree: SourceTree;
  private readonly budget: Budget;
  private readonly names: string[];

  constructor(tree: SourceTree, budget: Budget) {
    this.tree = tree;
    this.budget = budget;
    const folders = [...tree.keys()].map((path) => posix.dirname(path));
    this.names = [...new Set([...tree.keys(), ...folders])].sort();
  }

  /** The files and folders that match, sorted. */
  matching(pattern: string): string[] {
    const plain = posix.normalize(pattern);
    return this.where(plain.length, (name) => (hasWildcard(plain) ? matchesWildcard(plain, name) : name === plain));
  }

  /** The files at any depth under a folder whose own names match. */
  under(folder: string, pattern: string): string[] {
    const prefix = posix.join(folder, "/").replace(/^\.\//, "");
    return this.where(
      pattern.length,
      (name) => name.startsWith(prefix) && matchesWildcard(pattern, posix.basename(name)),
    );
  }

  /** As `$(shell cat ...)` gives it. Undefined unless all are files of the tree. */
  textOf(paths: string[]): string | undefined {
    const texts = paths.map((path) => {
      const text = readText(this.tree, posix.normalize(path));
      this.budget.spend(text?.length ?? 0);
      return text;
    });
    return texts.includes(undefined) ? undefined : texts.join("").trimEnd().replaceAll("\n", " ");
  }

  private where(cost: number, test: (name: string) => boolean): string[] {
    this.budget.spend(cost * this.names.length);
    return this.names.filter(test);
  }
}
