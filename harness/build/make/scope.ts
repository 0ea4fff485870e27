/** Make's variables and their expansion. A target, a `foreach` or a `call` has a scope inside the global one. */
import type { Budget } from "../budget.ts";
import type { Files } from "./files.ts";
import { substitutePattern, TEXT_FUNCTIONS } from "./functions.ts";
import { words } from "./patterns.ts";
import { answerShell } from "./shell-idioms.ts";
import { type Assignment, closingBracket, splitArguments } from "./syntax.ts";

const MAX_SKIPPED = 5;

interface Variable {
  value: string;
  /** Expanded at each use, as after `=`. */
  recursive: boolean;
  origin: "default" | "file" | "command line" | "override" | "automatic";
  /** The `$(shell)` commands that were left out of its value. */
  skipped?: string[];
}

/** What all the scopes of one Makefile share. */
export interface Evaluation {
  budget: Budget;
  files: Files;
  /** Reads text as part of the Makefile, for `$(eval)`. */
  evaluate: (text: string) => void;
  /** Gathers the `$(shell)` commands that expansion could not answer. */
  skipped: Set<string>;
}

export class Scope {
  private readonly variables = new Map<string, Variable>();
  private readonly shared: Evaluation;
  private readonly parent?: Scope;

  constructor(shared: Evaluation, parent?: Scope) {
    this.shared = shared;
    this.parent = parent;
  }

  /** An inner scope in which each name stands for its value as it is. */
  inner(values: Record<string, string> = {}): Scope {
    const scope = new Scope(this.shared, this);
    for (const [name, value] of Object.entries(values))
      scope.define(name, { value, recursive: false, origin: "automatic" });
    return scope;
  }

  define(name: string, variable: Variable): void {
    this.variables.set(name, variable);
  }

  undefine(name: string): void {
    this.variables.delete(name);
  }

  lookUp(name: string): Variable | undefined {
    return this.variables.get(name) ?? this.parent?.lookUp(name);
  }

  assign({ name: written, operator, value, override }: Assignment): void {
    const name = this.expand(written).trim();
    const old = this.lookUp(name);
    if (old?.origin === "command line" || (old?.origin === "override" && !override) || (old && operator === "?="))
      return;
    const before = operator === "+=" ? old : undefined;
    const recursive = before?.recursive ?? ["=", "?=", "+="].includes(operator);
    const source = operator === "!=" ? `$(shell ${value})` : value;
    const [text, skipped] = recursive ? [source, []] : this.expandNoting(source);
    const joined = [before?.value, text].filter(Boolean).join(" ");
    this.shared.budget.spend(joined.length);
    const origin = override ? "override" : "file";
    this.define(name, {
      value: joined,
      recursive,
      origin,
      skipped: [...new Set([...(before?.skipped ?? []), ...skipped])].slice(0, MAX_SKIPPED),
    });
  }

  /** The expansion, and the `$(shell)` commands that are missing from it. */
  expandNoting(text: string): [string, string[]] {
    const outer = this.shared.skipped;
    this.shared.skipped = new Set();
    try {
      return [this.expand(text), [...this.shared.skipped]];
    } finally {
      this.shared.skipped = outer;
    }
  }

  expand(text: string): string {
    const { budget } = this.shared;
    budget.spend(text.length);
    let result = "";
    let start = 0;
    for (let at = text.indexOf("$"); at >= 0; at = text.indexOf("$", start)) {
      const next = text[at + 1] ?? "$";
      const bracketed = next === "(" || next === "{";
      const end = bracketed ? closingBracket(text, at + 1) : at + 1;
      if (end < 0) budget.fail(`a \`$${next}\` is never closed.`);
      const value =
        next === "$" ? "$" : budget.nested(() => this.reference(bracketed ? text.slice(at + 2, end) : next));
      budget.spend(value.length);
      result += text.slice(start, at) + value;
      start = end + 1;
    }
    return result + text.slice(start);
  }

  private reference(body: string): string {
    const call = /^([a-z-]+)\s+/.exec(body);
    const result = call ? this.callFunction(call[1], body.slice(call[0].length)) : undefined;
    if (result !== undefined) return [result].flat().join(" ");

    const name = this.expand(body);
    const [colon, equals] = [name.indexOf(":"), name.lastIndexOf("=")];
    if (colon < 0 || equals < colon) return this.valueOfVariable(name);
    const [from, to] = [name.slice(colon + 1, equals), name.slice(equals + 1)];
    const prefix = from.includes("%") ? "" : "%";
    const value = this.valueOfVariable(name.slice(0, colon));
    this.shared.budget.spend(value.length * to.length);
    return substitutePattern(prefix + from, prefix + to, value);
  }

  private valueOfVariable(name: string): string {
    const variable = this.lookUp(name);
    for (const command of variable?.skipped ?? []) this.shared.skipped.add(command);
    return variable?.recursive ? this.expand(variable.value) : (variable?.value ?? "");
  }

  /** Undefined when `name` is no function. */
  private callFunction(name: string, text: string): string | string[] | undefined {
    const { budget, files } = this.shared;
    const plain = TEXT_FUNCTIONS.get(name);
    if (plain) {
      const args = splitArguments(text, plain.length).map((argument) => this.expand(argument));
      if (args.length < plain.length) budget.fail(`\`$(${name})\` takes ${plain.length} arguments.`);
      // Each word of the last argument may meet all of the others, so this is paid before the work is done.
      const last = args[args.length - 1];
      budget.spend(args.slice(0, -1).join("").length * (name === "subst" ? last.length : words(last).length));
      return plain(...args);
    }
    switch (name) {
      case "if": {
        const [condition, yes = "", no = ""] = splitArguments(text, 3);
        return this.expand(this.expand(condition.trim()) ? yes : no);
      }
      case "and":
      case "or": {
        let value = "";
        for (const argument of splitArguments(text, Infinity)) {
          value = this.expand(argument.trim());
          if (Boolean(value) === (name === "or")) break;
        }
        return value;
      }
      case "foreach": {
        const [variable, list = "", body = ""] = splitArguments(text, 3);
        const bound = this.expand(variable).trim();
        return words(this.expand(list)).map((word) => this.inner({ [bound]: word }).expand(body));
      }
      case "call": {
        const args = splitArguments(text, Infinity).map((argument) => this.expand(argument));
        return this.inner(Object.fromEntries(args.entries())).valueOfVariable(args[0].trim());
      }
      case "value":
        return this.lookUp(this.expand(text).trim())?.value ?? "";
      case "origin":
        return this.lookUp(this.expand(text).trim())?.origin ?? "undefined";
      case "wildcard":
        return words(this.expand(text)).flatMap((pattern) => files.matching(pattern));
      case "shell":
        return this.shell(this.expand(text));
      case "eval":
        this.shared.evaluate(this.expand(text));
        return "";
      // `$(error)` mostly guards against a host tool that seems missing because its `$(shell)` was not run.
      case "error":
      case "warning":
      case "info":
      case "file":
        return "";
      default:
        return undefined;
    }
  }

  private shell(command: string): string {
    const answer = answerShell(command, this.shared.files);
    if (answer === undefined) this.shared.skipped.add(command);
    return answer ?? "";
  }
}
