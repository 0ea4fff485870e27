/** Reads C for a pattern to search, where compiling it would be too slow. */
import { readText, type SourceTree } from "../source-tree.ts";

/** The file without its comments and strings; empty when it is missing. */
export function codeOf(tree: SourceTree, path: string): string {
  return (readText(tree, path) ?? "").replace(/\/\*[\s\S]*?(?:\*\/|$)|\/\/[^\n]*|"(?:[^"\\\n]|\\.){0,1000}"?/g, " ");
}
