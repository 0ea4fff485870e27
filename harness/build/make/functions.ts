/** Make's functions that only turn text into text. Those that need variables or files are in scope.ts. */
import { posix } from "node:path";
import { stemOf, withStem, words } from "./patterns.ts";

type TextFunction = (...args: string[]) => string | string[];

const eachWord =
  (change: (word: string) => string): TextFunction =>
  (text) =>
    words(text).map(change);

function matchingWords(patterns: string, text: string, wanted: boolean): string[] {
  const list = words(patterns);
  return words(text).filter((word) => list.some((pattern) => stemOf(pattern, word) !== undefined) === wanted);
}

function suffixOf(word: string): string {
  const dot = word.lastIndexOf(".");
  return dot > word.lastIndexOf("/") ? word.slice(dot) : "";
}

export function substitutePattern(from: string, to: string, text: string): string {
  if (!from.includes("%")) return text.replace(/\S+/g, (word) => (word === from ? to : word));
  const replaced = words(text).map((word) => {
    const stem = stemOf(from, word);
    return stem === undefined ? word : withStem(to, stem);
  });
  return replaced.filter(Boolean).join(" ");
}

/** A function's `length` is its number of arguments. A list that it returns is joined by spaces. */
export const TEXT_FUNCTIONS = new Map<string, TextFunction>([
  ["subst", (from, to, text) => (from ? text.split(from).join(to) : text + to)],
  ["patsubst", substitutePattern],
  ["strip", (text) => words(text)],
  ["findstring", (part, text) => (text.includes(part) ? part : "")],
  ["filter", (patterns, text) => matchingWords(patterns, text, true)],
  ["filter-out", (patterns, text) => matchingWords(patterns, text, false)],
  ["sort", (text) => [...new Set(words(text))].sort()],
  ["word", (number, text) => words(text)[Number(number) - 1] ?? ""],
  ["wordlist", (first, last, text) => words(text).slice(Math.max(0, Number(first) - 1), Number(last))],
  ["words", (text) => String(words(text).length)],
  ["firstword", (text) => words(text).slice(0, 1)],
  ["lastword", (text) => words(text).slice(-1)],
  ["dir", eachWord((word) => word.slice(0, word.lastIndexOf("/") + 1) || "./")],
  ["notdir", eachWord((word) => word.slice(word.lastIndexOf("/") + 1))],
  ["suffix", (text) => words(text).map(suffixOf).filter(Boolean)],
  ["basename", eachWord((word) => word.slice(0, word.length - suffixOf(word).length))],
  ["addsuffix", (suffix, text) => words(text).map((word) => word + suffix)],
  ["addprefix", (prefix, text) => words(text).map((word) => prefix + word)],
  // The tree has no place on the host, so its root is always ".".
  ["abspath", eachWord(posix.normalize)],
  ["realpath", eachWord(posix.normalize)],
  [
    "join",
    (first, second) => {
      const [left, right] = [words(first), words(second)];
      return (left.length > right.length ? left : right).map((_, index) => (left[index] ?? "") + (right[index] ?? ""));
    },
  ],
]);
