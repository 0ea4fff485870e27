/** Cuts the small part of Perl that usys.pl uses into tokens. */
import type { Budget } from "../budget.ts";

export interface Token {
  /** A `template` is a double-quoted string that still has its escapes and variables. */
  kind: "name" | "variable" | "text" | "template" | "words" | "symbol" | "end";
  text: string;
  line: number;
}

const PATTERNS: [Token["kind"] | "blank" | "heredoc", RegExp][] = [
  ["blank", /(?<=^|\n)=[a-z][\s\S]*?(?:\n=cut|$)|__END__[\s\S]*|\n|[^\S\n]+|#[^\n]*/y],
  ["heredoc", /<<(~?["']?\w+["']?)/y],
  ["words", /qw\s*(?:\(([^)]*)\)|\/([^/]*)\/|\{([^}]*)\}|\[([^\]]*)\])/y],
  ["template", /"((?:[^"\\]|\\[\s\S]){0,20000})"/y],
  ["text", /'((?:[^'\\]|\\[\s\S]){0,20000})'|(\d+)/y],
  ["variable", /([$@]\w+)/y],
  ["name", /([A-Za-z_]\w*)/y],
  ["symbol", /(==|!=|=>|&&|\|\||\.=|[-+.,;=?:!&(){}[\]])/y],
];

export function tokenize(source: string, budget: Budget): Token[] {
  const tokens: Token[] = [];
  /** Here-documents whose text starts on the next line. */
  const waiting: Token[] = [];
  let line = 1;
  let index = 0;
  const advance = (length: number): void => {
    budget.spend(length);
    line += source.slice(index, index + length).split("\n").length - 1;
    index += length;
    budget.place = { file: budget.place.file, line };
  };

  while (index < source.length) {
    const [kind, match] = matchAt(source, index) ?? budget.fail(`\`${source[index]}\` is not understood here.`);
    const text = match.slice(1).find((group) => group !== undefined) ?? "";
    if (kind === "heredoc") {
      waiting.push({ kind: text.includes("'") ? "text" : "template", text, line });
      tokens.push(waiting[waiting.length - 1]);
    } else if (kind !== "blank") {
      tokens.push({ kind, text: kind === "text" ? text.replace(/\\(['\\])/g, "$1") : text, line });
    }
    advance(match[0].length);
    for (const token of match[0] === "\n" ? waiting.splice(0) : []) {
      const end = new RegExp(`^[ \\t]*${token.text.replace(/\W/g, "")}$`, "m").exec(source.slice(index));
      if (!end) return budget.fail("a here-document never ends.");
      token.text = source.slice(index, index + end.index);
      advance(end.index + end[0].length);
    }
  }
  return [...tokens, { kind: "end", text: "the end of the file", line }];
}

function matchAt(source: string, index: number): [(typeof PATTERNS)[number][0], RegExpExecArray] | undefined {
  for (const [kind, pattern] of PATTERNS) {
    pattern.lastIndex = index;
    const match = pattern.exec(source);
    if (match) return [kind, match];
  }
  return undefined;
}
