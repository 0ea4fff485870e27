/** Follows `ifeq`, `ifdef`, `else` and `endif`, and says whether the current line counts. */
import type { Budget } from "../budget.ts";
import type { Scope } from "./scope.ts";
import { closingBracket, splitArguments } from "./syntax.ts";

const OPENING = /^(ifeq|ifneq|ifdef|ifndef)(?![\w-])\s*([\s\S]*)$/;

export class Conditionals {
  /** For each open conditional: in its true branch, still looking for one, or past it. */
  private readonly open: ("taking" | "looking" | "done")[] = [];
  private readonly scope: Scope;
  private readonly budget: Budget;

  constructor(scope: Scope, budget: Budget) {
    this.scope = scope;
    this.budget = budget;
  }

  get active(): boolean {
    return (this.open.at(-1) ?? "taking") === "taking";
  }

  /** Returns whether the line was one of the directives. */
  take(line: string): boolean {
    if (OPENING.test(line)) {
      this.open.push(this.active ? this.branch(line) : "done");
      return true;
    }
    const [, word, rest] = /^(else|endif)(?:\s+([\s\S]*))?$/.exec(line) ?? [];
    if (!word) return false;
    const state = this.open.pop() ?? this.budget.fail(`this \`${word}\` has no \`if\`.`);
    if (word === "else") this.open.push(state === "looking" ? this.branch(rest ?? "") : "done");
    return true;
  }

  finish(): void {
    if (this.open.length > 0) this.budget.fail("an `endif` is missing.");
  }

  private branch(line: string): "taking" | "looking" {
    const [, word, rest] = OPENING.exec(line) ?? [];
    if (!word) return "taking";
    const holds = word.endsWith("def")
      ? Boolean(this.scope.lookUp(this.scope.expand(rest).trim())?.value)
      : this.equal(rest);
    return holds === word.startsWith("ifn") ? "looking" : "taking";
  }

  private equal(text: string): boolean {
    const close = text.startsWith("(") ? closingBracket(text, 0) : -1;
    const quoted = /^(?:"([^"]*)"|'([^']*)')\s*(?:"([^"]*)"|'([^']*)')/.exec(text);
    const [left, right] = quoted
      ? [quoted[1] ?? quoted[2], quoted[3] ?? quoted[4]]
      : splitArguments(text.slice(1, close), 2);
    if (right === undefined || (!quoted && close < 0))
      this.budget.fail("this conditional needs the form `ifeq (A,B)`.");
    return this.scope.expand(left.trimEnd()) === this.scope.expand(right.trimStart());
  }
}
