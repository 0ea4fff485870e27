/** Reads a Makefile's lines into variables and rules. */
import { posix } from "node:path";
import { readText } from "../../source-tree.ts";
import type { Budget } from "../budget.ts";
import { insideTree } from "../paths.ts";
import { shorten } from "../problem.ts";
import { Conditionals } from "./conditionals.ts";
import type { Files } from "./files.ts";
import { hasWildcard, stemOf, withStem, words } from "./patterns.ts";
import type { Rule, Rules } from "./rules.ts";
import type { Scope } from "./scope.ts";
import { findOutside, type Line, logicalLines, parseAssignment, withoutComment } from "./syntax.ts";

export interface Reading {
  budget: Budget;
  files: Files;
  scope: Scope;
  rules: Rules;
  notes: Set<string>;
}

/** With `line`, the text comes from an `$(eval)` there. */
export function readMakeText(reading: Reading, text: string, file: string, line?: number): void {
  const { budget, scope, notes } = reading;
  budget.open(text, { file, line: line ?? 1 });
  const conditionals = new Conditionals(scope, budget);
  const lines = logicalLines(text).values();
  /** The recipe of the rule that was read last, until another statement ends it. */
  let recipe: Rule["recipe"] | undefined;

  for (const { text, number, sloppy } of lines) {
    const place = { file, line: line ?? number };
    budget.place = place;
    budget.spend(0);
    if (sloppy) notes.add(`${file}:${place.line}: blanks after a backslash were ignored; make itself stops at them.`);
    if (recipe && text.startsWith("\t")) {
      if (conditionals.active) recipe.push({ text, place });
      continue;
    }
    const statement = withoutComment(text);
    if (!statement.trim() || conditionals.take(statement.trim())) continue;
    const defined = /^(?:(?:override|export)\s+)*define\s+(?![+?:]*=)([\s\S]+)/.exec(statement);
    const body = defined ? definitionBody(lines, budget) : "";
    if (!conditionals.active) continue;

    if (defined) {
      const assignment = parseAssignment(defined[1]) ?? { name: defined[1], operator: "=", override: false };
      scope.assign({ ...assignment, value: body });
      recipe = undefined;
    } else if (recipe && text.startsWith(" ") && isCommand(statement)) {
      notes.add(`${file} has recipes indented with spaces, which were read as tabs; make itself stops at them.`);
      recipe.push({ text, place });
    } else {
      recipe = readStatement(reading, statement);
    }
  }
  conditionals.finish();
}

function definitionBody(lines: Iterator<Line>, budget: Budget): string {
  const body: string[] = [];
  let depth = 1;
  for (let next = lines.next(); !next.done; next = lines.next()) {
    const [word] = words(next.value.text);
    if (word === "define") depth++;
    if (word === "endef" && --depth === 0) return body.join("\n");
    body.push(next.value.text);
  }
  return budget.fail("this `define` has no `endef`.");
}

/** Whether an indented line can only be meant for the shell. */
function isCommand(statement: string): boolean {
  const [first, second = ""] = words(statement);
  if (
    /^(-?include|sinclude|export|unexport|override|undefine|vpath|\$\((eval|foreach|info|warning|error))$/.test(first)
  )
    return false;
  return findOutside(first, (index) => "=:".includes(first[index])) < 0 && !/^([+?!]?=|:)/.test(second);
}

/** Returns the recipe to fill when the statement is a rule. */
function readStatement(reading: Reading, statement: string): Rule["recipe"] | undefined {
  const assignment = parseAssignment(statement);
  const [, word, rest] = /^(\S*)([\s\S]*)$/.exec(statement) ?? [];
  if (assignment) reading.scope.assign(assignment);
  else if (["include", "-include", "sinclude"].includes(word)) include(reading, rest, word === "include");
  else if (word === "undefine") reading.scope.undefine(reading.scope.expand(rest).trim());
  else if (!["export", "unexport", "vpath"].includes(word)) return readRule(reading, statement);
  return undefined;
}

function include(reading: Reading, list: string, required: boolean): void {
  const { budget, files, scope } = reading;
  const from = budget.place;
  // The compiler's dependency files say only when to rebuild.
  for (const name of fileNames(files, scope.expand(list)).filter((name) => !name.endsWith(".d"))) {
    budget.place = from;
    const text = readText(files.tree, name);
    if (text !== undefined) budget.nested(() => readMakeText(reading, text, name));
    else if (required && !insideTree(name)) budget.fail(`includes ${name}, which is outside the tree.`);
    else if (required) budget.fail(`includes ${name}, which is missing.`, [name]);
  }
}

function readRule(reading: Reading, statement: string): Rule["recipe"] | undefined {
  const { budget, files, scope, rules } = reading;
  const colon = findOutside(statement, (index) => statement[index] === ":");
  if (colon < 0) {
    const expanded = scope.expand(statement);
    if (!expanded.trim()) return undefined;
    if (expanded.includes(":")) return budget.nested(() => readRule(reading, expanded.replaceAll("$", "$$$$")));
    const text = shorten(statement.trim(), 60);
    budget.fail(`\`${text}\` is neither a rule nor an assignment. Does the line before it lack its backslash?`);
  }
  const targets = fileNames(files, scope.expand(statement.slice(0, colon)));
  const rest = statement.slice(colon + 1).replace(/^:/, "");
  const semicolon = findOutside(rest, (index) => rest[index] === ";");
  const head = semicolon < 0 ? rest : rest.slice(0, semicolon);

  const assignment = parseAssignment(head);
  if (assignment) {
    // `:=` takes the values that variables have here, not when the target is made.
    const value = assignment.operator.startsWith(":")
      ? scope.expand(assignment.value).replaceAll("$", "$$$$")
      : assignment.value;
    for (const target of targets) rules.addAssignment(target, { ...assignment, value });
    return undefined;
  }

  const recipe = semicolon < 0 ? [] : [{ text: rest.slice(semicolon + 1), place: budget.place }];
  const parts = scope.expand(head).split("|")[0].split(":");
  const pattern = parts.length > 1 ? posix.normalize(parts[0].trim()) : undefined;
  const names = fileNames(files, parts[parts.length - 1]);
  for (const target of targets) {
    const stem = pattern === undefined ? undefined : stemOf(pattern, target);
    budget.spend(names.length * (stem?.length ?? 0));
    rules.add({
      target,
      prerequisites: stem === undefined ? names : names.map((name) => withStem(name, stem)),
      recipe,
      stem,
    });
  }
  return recipe;
}

function fileNames(files: Files, text: string): string[] {
  return words(text).flatMap((name) => (hasWildcard(name) ? files.matching(name) : posix.normalize(name)));
}
