/** Parses the tokens of usys.pl: subroutines, lists, strings, conditions and loops over lists. */
import type { Budget } from "../budget.ts";
import type { Token } from "./tokens.ts";

export type Node =
  | { kind: "text" | "template" | "variable"; text: string }
  | { kind: "list" | "block"; items: Node[] }
  | { kind: "element"; array: string; index: Node }
  | { kind: "my" | "return"; value: Node }
  | { kind: "call"; name: string; args: Node }
  | { kind: "binary"; operator: string; left: Node; right: Node }
  | { kind: "if"; condition: Node; yes: Node; no: Node }
  | { kind: "for"; variable: string; list: Node; body: Node };

const NOTHING: Node = { kind: "list", items: [] };
/** From the loosest to the tightest. */
const OPERATORS = [["||"], ["&&"], ["eq", "ne", "==", "!="], [".", "+", "-"]];
const MODIFIERS = ["if", "unless", "for", "foreach"];

export class Parser {
  readonly subroutines = new Map<string, Node>();
  private readonly tokens: Token[];
  private readonly budget: Budget;
  private index = 0;

  constructor(tokens: Token[], budget: Budget) {
    this.tokens = tokens;
    this.budget = budget;
  }

  program(): Node {
    const items: Node[] = [];
    while (this.next.kind !== "end") items.push(this.at("}") ? this.unexpected() : this.statement());
    return { kind: "block", items };
  }

  private get next(): Token {
    return this.tokens[this.index];
  }

  private at(...texts: string[]): boolean {
    return (this.next.kind === "symbol" || this.next.kind === "name") && texts.includes(this.next.text);
  }

  private take(...texts: string[]): string | undefined {
    return this.at(...texts) ? this.advance().text : undefined;
  }

  private advance(): Token {
    if (this.next.kind === "end") this.unexpected();
    return this.tokens[this.index++];
  }

  private expect(text: string): void {
    if (!this.take(text)) this.unexpected();
  }

  private unexpected(): never {
    this.budget.place = { file: this.budget.place.file, line: this.next.line };
    return this.budget.fail(`\`${this.next.text.slice(0, 40)}\` is not understood here.`);
  }

  private block(): Node {
    this.expect("{");
    const items: Node[] = [];
    while (!this.take("}")) items.push(this.budget.nested(() => this.statement()));
    return { kind: "block", items };
  }

  private statement(): Node {
    this.budget.spend(0);
    if (this.take(";")) return NOTHING;
    if (this.take("use")) {
      while (!this.take(";")) this.advance();
      return NOTHING;
    }
    if (this.take("sub")) {
      this.subroutines.set(this.advance().text, this.block());
      return NOTHING;
    }
    if (this.at("if", "unless")) return this.conditional();
    if (this.take("for", "foreach")) {
      this.take("my");
      const variable = this.next.kind === "variable" ? this.advance().text : "$_";
      return { kind: "for", variable, list: this.term(), body: this.block() };
    }
    const body: Node = this.take("return") ? { kind: "return", value: this.list() } : this.list();
    const modifier = this.take(...MODIFIERS);
    const subject = modifier ? this.list() : NOTHING;
    if (!this.at("}") && this.next.kind !== "end") this.expect(";");
    if (modifier === "if") return { kind: "if", condition: subject, yes: body, no: NOTHING };
    if (modifier === "unless") return { kind: "if", condition: subject, yes: NOTHING, no: body };
    return modifier ? { kind: "for", variable: "$_", list: subject, body } : body;
  }

  private conditional(): Node {
    const negated = this.advance().text === "unless";
    const [condition, first] = [this.term(), this.block()];
    const rest = (): Node => (this.take("else") ? this.block() : NOTHING);
    const second = this.at("elsif") ? this.budget.nested(() => this.conditional()) : rest();
    return { kind: "if", condition, yes: negated ? second : first, no: negated ? first : second };
  }

  private atListEnd(): boolean {
    return this.at(")", "]", "}", ";", ...MODIFIERS) || this.next.kind === "end";
  }

  private list(): Node {
    const items: Node[] = [];
    while (!this.atListEnd()) {
      items.push(this.expression());
      if (!this.take(",", "=>")) break;
    }
    return { kind: "list", items };
  }

  private expression(): Node {
    return this.budget.nested((): Node => {
      const left = this.binary(0);
      const operator = this.take("=", ".=", "?");
      if (!operator) return left;
      const right = this.expression();
      if (operator !== "?") return { kind: "binary", operator, left, right };
      this.expect(":");
      return { kind: "if", condition: left, yes: right, no: this.expression() };
    });
  }

  private binary(level: number): Node {
    if (level === OPERATORS.length) return this.term();
    let left = this.binary(level + 1);
    while (this.at(...OPERATORS[level]))
      left = { kind: "binary", operator: this.advance().text, left, right: this.binary(level + 1) };
    return left;
  }

  private bracketed(closer: string): Node {
    const inner = this.list();
    this.expect(closer);
    return inner;
  }

  private term(): Node {
    const operand = (): Node => this.budget.nested(() => this.term());
    if (this.take("(")) return this.bracketed(")");
    if (this.take("my", "our")) return { kind: "my", value: operand() };
    if (this.take("!")) return { kind: "call", name: "not", args: operand() };
    this.take("&");
    const { kind, text } = this.next;
    if (kind === "symbol") this.unexpected();
    this.advance();
    if (kind === "text" || kind === "template") return { kind, text };
    if (kind === "words")
      return { kind: "list", items: (text.match(/\S+/g) ?? []).map((word) => ({ kind: "text", text: word })) };
    if (kind === "variable") {
      return this.take("[")
        ? { kind: "element", array: `@${text.slice(1)}`, index: this.bracketed("]") }
        : { kind, text };
    }
    if (this.take("(")) return { kind: "call", name: text, args: this.bracketed(")") };
    if (this.next.kind === "symbol" || this.atListEnd()) return { kind: "call", name: text, args: NOTHING };
    return {
      kind: "call",
      name: text,
      args: ["uc", "lc", "defined", "shift"].includes(text) ? operand() : this.list(),
    };
  }
}
