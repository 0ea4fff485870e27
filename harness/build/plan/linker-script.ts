/**
 * Checks that a linker script names no file but the objects of its link. The linker opens any file that a script
 * names, and quotes it in errors. It is given the text that was checked, so the two cannot disagree about comments.
 */
import { readText, type SourceTree } from "../../source-tree.ts";
import type { Budget } from "../budget.ts";
import { insideTree } from "../paths.ts";
import { shorten, treeError } from "../problem.ts";
import type { CompileStep } from "./steps.ts";

const TOKEN = /\/\*[\s\S]*?(?:\*\/|$)|"[^"]*"?|(?:[^\s(){};,"/]|\/(?!\*)){1,1000}|\s+|[\s\S]/g;
const LONGEST_TOKEN = 1000;
const OPENS_FILES = /(?<!\w)(INCLUDE|INPUT|GROUP|AS_NEEDED|STARTUP|SEARCH_DIR|OUTPUT|TARGET|MAP|SYSROOT)(?!\w)/;
/** Slashes that divide, or spell the name of the section that is thrown away. */
const HARMLESS_SLASH = /^(\/DISCARD\/:?|\w*\/=?(\d\w*)?)$/;

/** The script without comments, and with what it includes from the tree. Its lines keep their numbers. */
export function checkedLinkerScript(tree: SourceTree, path: string, objects: CompileStep[], budget: Budget): string {
  const names = new Set(objects.map((object) => object.output));

  const check = (file: string): string => {
    const source = readText(tree, file);
    if (source === undefined) throw treeError(`The linker script ${file} is missing.`, undefined, [file]);
    budget.open(source, { file, line: 1 });
    let line = 1;
    let previous = "";
    return source.replace(TOKEN, (token) => {
      budget.place = { file, line };
      budget.spend(0);
      const breaks = token.split("\n").length - 1;
      line += breaks;
      if (token.startsWith("/*") || !token.trim()) return "\n".repeat(breaks) || " ";
      if (token.length >= LONGEST_TOKEN) budget.fail("a name or string is too long.");
      const after = previous;
      previous = token;
      if (token === "INCLUDE") return "";
      const name = token.replace(/^"|"$/g, "");
      const refuse = (why: string): never => budget.fail(`${shorten(token, 100)} ${why}.`);
      if (after === "INCLUDE") {
        const included = insideTree(name) ?? refuse("is outside the tree");
        return budget.nested(() => check(included)).replaceAll("\n", " ");
      }
      if (OPENS_FILES.test(token) && !names.has(name))
        refuse("is not allowed in a linker script, since it names files");
      // After a comma a string is mostly the message of an ASSERT. Without its slashes it cannot be a path.
      if (after === "," && /^"[^"]*"$/.test(token)) return token.replace(/[/\\]/g, "|");
      const isPattern = /^[\w*./-]*$/.test(name) && name.includes("*") && !name.includes("..") && !name.startsWith("/");
      const plain = !/[/\\]/.test(name) || names.has(name) || HARMLESS_SLASH.test(token) || isPattern;
      return plain ? token : refuse("is not one of the link's objects, and a linker script may not reach outside them");
    });
  };
  return check(path);
}
