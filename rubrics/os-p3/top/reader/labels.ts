/** What the words beside a number in the summary say of it. */
import { unitNamed } from "./quantity.ts";
import { hasWord, MEMORY_WORD, unitAmong, wordsOf } from "./words.ts";

export type Role = "total" | "used" | "free";

export const USAGE_WORD = /^(usage|use?[ae]ge|utili[sz]ation|util|load|consumption|pressure)$/;
/** In order of strength, since "total used memory" is used memory. */
const ROLE_WORDS: [Role, RegExp][] = [
  ["free", /^(free|unused|avail|available|remaining|remain|left|unallocated|empty)$/],
  ["used", /^(used|use|inuse|allocated|alloc|occupied|busy|consumed|taken)$/],
  ["used", USAGE_WORD],
  ["total", /^(total|tot|all|size|capacity|installed|physical|whole|max|maximum)$/],
];
export const PROCESS_WORD = /^(procs?|proc+es+(es)?|tasks?|threads?)$/;
export const OTHER_SUBJECT =
  /^(cpus?|swap|disk|time|uptime|ticks?|kernel|shared|cow|peak|faults?|cached?|buff|buffers?|average|avg|per|min|largest|highest|pid)$/;
const FILLER = /^(the|of|in|is|are|and|or|has|list|space|amount|number|num|count|current|system|main|out|not|non|\/)$/;

export function roleOf(words: readonly string[]): Role | undefined {
  const role = ROLE_WORDS.find(([, pattern]) => hasWord(words, pattern))?.[0];
  if (role === undefined) return /\b(system|main) (mem|ram)/.test(words.join(" ")) ? "total" : undefined;
  return role === "total" || !hasWord(words, /^(not|non)$/) ? role : role === "free" ? "used" : "free";
}

/** Whether the words are about memory, about something else, or do not say. */
export function subjectOf(words: readonly string[]): "memory" | "other" | undefined {
  const about = words.join(" ").replace("per cent", "");
  if (hasWord(about.split(" "), OTHER_SUBJECT) || /\b(page|frame) size\b|\bmax\w* .*(usage|used)/.test(about)) {
    return "other";
  }
  if (hasWord(words, MEMORY_WORD) || unitAmong(words) === "pages") return "memory";
  return hasWord(words, PROCESS_WORD) ? "other" : undefined;
}

/** Whether it has no word of its own, such as the "inodes" of "free inodes". */
export function isPlainLabel(words: readonly string[]): boolean {
  return words.every((word) => roleOf([word]) || unitNamed(word) || MEMORY_WORD.test(word) || FILLER.test(word));
}

/** A line with no figure that says what the next ones are about, such as "Memory (KB):". */
export function isMemoryHeading(line: string): boolean {
  return !/\d/.test(line) && subjectOf(wordsOf(line)) === "memory";
}

/** As in "used/free/total: 1/2/3" and "(used, free): 1, 2". */
export function listedRoles(label: string): Role[] {
  const roles = label.split(/[/,]/).map((part) => roleOf(wordsOf(part)));
  return roles.length > 1 && roles.every((role) => role !== undefined) ? roles : [];
}

/**
 * The words that name each quantity, from the texts around them. They stand before it, as in "used: 5", or after it,
 * as in "5 used".
 */
export function labelsOf(texts: string[]): string[][] {
  const labels: string[][] = [];
  let before = wordsOf(texts[0]);
  for (let index = 1; index < texts.length; index++) {
    const text = texts[index];
    const cut = text.search(/[,;|()/]/);
    const head = cut < 0 ? text : text.slice(0, cut);
    const ends = cut >= 0 || index === texts.length - 1;
    const after = /[:=]/.test(head) || /^\s{2}/.test(head) ? [] : wordsOf(head);
    const leadsOn = /^\s*(out )?of\b/i.test(head) && !(ends && roleOf(after) !== "total");
    const trails = roleOf(after) && !leadsOn && (roleOf(before) === undefined || (ends && text[cut] !== "("));
    labels.push(trails ? [...before.filter((word) => roleOf([word]) === undefined), ...after] : before);
    before = wordsOf(trails ? text.slice(head.length) : text);
  }
  return labels;
}
