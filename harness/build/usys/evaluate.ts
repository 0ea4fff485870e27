/** Works out what a parsed usys.pl would print. Its only effect is that text: there are no files and no commands. */
import type { Budget } from "../budget.ts";
import { type Node, Parser } from "./parser.ts";
import { tokenize } from "./tokens.ts";

/** Every value is a list of strings; a scalar is a list of one. */
type Value = string[];
/** The innermost block comes first. */
type Scopes = Map<string, Value>[];

const ESCAPES: Record<string, string> = { n: "\n", t: "\t", r: "\r" };

const scalar = (value: Value): string => value.at(-1) ?? "";
const isTrue = (value: Value): boolean => !["", "0"].includes(scalar(value));
const truth = (holds: boolean): Value => [holds ? "1" : ""];

const OPERATORS: Record<string, (left: string, right: string) => Value> = {
  ".": (left, right) => [left + right],
  "+": (left, right) => [String(Number(left) + Number(right))],
  "-": (left, right) => [String(Number(left) - Number(right))],
  eq: (left, right) => truth(left === right),
  ne: (left, right) => truth(left !== right),
  "==": (left, right) => truth(Number(left) === Number(right)),
  "!=": (left, right) => truth(Number(left) !== Number(right)),
};

export function printedBy(source: string, budget: Budget): string {
  const parser = new Parser(tokenize(source, budget), budget);
  const script = new Script(parser.subroutines, budget);
  script.evaluate(parser.program(), [script.globals]);
  return script.printed;
}

class Script {
  printed = "";
  readonly globals = new Map<string, Value>();
  /** Set from a `return` until its subroutine has been left. */
  private returned?: Value;
  private readonly subroutines: Map<string, Node>;
  private readonly budget: Budget;

  constructor(subroutines: Map<string, Node>, budget: Budget) {
    this.subroutines = subroutines;
    this.budget = budget;
  }

  evaluate(node: Node, scopes: Scopes): Value {
    const value = this.returned ?? this.budget.nested(() => this.valueOfNode(node, scopes));
    this.budget.spend(value.reduce((sum, item) => sum + item.length + 1, 0));
    return value;
  }

  private valueOfNode(node: Node, scopes: Scopes): Value {
    switch (node.kind) {
      case "text":
        return [node.text];
      case "template":
        return [this.interpolate(node.text, scopes)];
      case "variable":
        return this.read(node.text, scopes);
      case "element":
        return [this.read(node.array, scopes)[Number(scalar(this.evaluate(node.index, scopes)))] ?? ""];
      case "list":
        return node.items.flatMap((item) => this.evaluate(item, scopes));
      case "block": {
        // The file's own `my` variables are the globals, which subroutines see.
        const inner = scopes.length === 1 ? [this.globals, this.globals] : [new Map(), ...scopes];
        return node.items.reduce((_: Value, item) => this.evaluate(item, inner), []);
      }
      case "my":
        for (const name of this.namesIn(node)) scopes[0].set(name, []);
        return [];
      case "return":
        this.returned = this.evaluate(node.value, scopes);
        return this.returned;
      case "if":
        return this.evaluate(isTrue(this.evaluate(node.condition, scopes)) ? node.yes : node.no, scopes);
      case "for":
        for (const item of this.evaluate(node.list, scopes))
          this.evaluate(node.body, [new Map([[node.variable, [item]]]), ...scopes]);
        return [];
      case "binary":
        return this.binary(node, scopes);
      case "call":
        return this.call(node.name, node.args, scopes);
    }
  }

  private owner(name: string, scopes: Scopes): Map<string, Value> {
    return scopes.find((scope) => scope.has(name)) ?? this.globals;
  }

  private read(name: string, scopes: Scopes): Value {
    const value = this.owner(name, scopes).get(name) ?? [];
    return name.startsWith("$") ? [scalar(value)] : value;
  }

  private namesIn(node: Node): string[] {
    if (node.kind === "variable") return [node.text];
    if (node.kind === "my") return this.namesIn(node.value);
    return node.kind === "list"
      ? node.items.flatMap((item) => this.namesIn(item))
      : this.budget.fail("a variable is expected.");
  }

  private binary({ operator, left, right }: Node & { kind: "binary" }, scopes: Scopes): Value {
    if (operator === "=" || operator === ".=") {
      const added = this.evaluate(right, scopes);
      const before = this.evaluate(left, scopes);
      const value = operator === "=" ? added : [scalar(before) + scalar(added)];
      for (const [index, name] of this.namesIn(left).entries()) {
        this.budget.spend(value.length);
        this.owner(name, scopes).set(name, value.slice(index, name.startsWith("$") ? index + 1 : undefined));
      }
      return value;
    }
    const first = this.evaluate(left, scopes);
    if (operator === "||" || operator === "&&")
      return isTrue(first) === (operator === "||") ? first : this.evaluate(right, scopes);
    return OPERATORS[operator](scalar(first), scalar(this.evaluate(right, scopes)));
  }

  private call(name: string, argumentNode: Node, scopes: Scopes): Value {
    if (name === "shift") {
      const [array = "@_"] = this.namesIn(argumentNode);
      const [first = "", ...rest] = this.evaluate({ kind: "variable", text: array }, scopes);
      this.owner(array, scopes).set(array, rest);
      return [first];
    }
    const args = this.evaluate(argumentNode, scopes);
    if (this.returned) return this.returned;
    const body = this.subroutines.get(name);
    if (body) {
      const value = this.evaluate(body, [new Map([["@_", args]]), this.globals]);
      this.returned = undefined;
      return value;
    }
    const formatted = (): string => {
      let next = 1;
      return (args[0] ?? "").replace(/%[sd%]/g, (mark) => (mark === "%%" ? "%" : (args[next++] ?? "")));
    };
    if (name === "sprintf") return [formatted()];
    if (name === "uc") return [scalar(args).toUpperCase()];
    if (name === "lc") return [scalar(args).toLowerCase()];
    if (name === "not") return truth(!isTrue(args));
    if (name === "defined") return truth(scalar(args) !== "");
    if (name === "print" || name === "say") this.printed += args.join("") + (name === "say" ? "\n" : "");
    else if (name === "printf") this.printed += formatted();
    else
      this.budget.fail(
        `\`${name.slice(0, 40)}\` is not a subroutine of this file, nor a function that the builder knows.`,
      );
    return truth(true);
  }

  private interpolate(template: string, scopes: Scopes): string {
    this.budget.spend(template.length);
    return template.replace(/\\([\s\S])|\$\{(\w+)\}|\$(\w+)(?:\[(\d+)\])?/g, (_, escaped, braced, bare, index) => {
      if (escaped) return ESCAPES[escaped] ?? escaped;
      const text = index
        ? (this.read(`@${bare}`, scopes)[index] ?? "")
        : scalar(this.read(`$${braced ?? bare}`, scopes));
      this.budget.spend(text.length);
      return text;
    });
  }
}
