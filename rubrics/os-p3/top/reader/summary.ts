/** Reads the memory figures and the count of processes out of a line of the summary. */
import { type Quantity, splitAtQuantities, type Unit } from "./quantity.ts";
import { hasWord, MEMORY_WORD, unitAmong, wordsOf } from "./words.ts";

/** `usage` and `freeShare` are percentages; the others are amounts. */
export type FigureName = "total" | "used" | "free" | "usage" | "freeShare";

export interface Figure {
  name: FigureName;
  quantity: Quantity;
}

type Role = "total" | "used" | "free";

const USAGE_WORD = /^(usage|useage|utili[sz]ation|util|load|consumption|pressure)$/;
/** In order of strength, since "total used memory" is used memory. */
const ROLE_WORDS: [Role, RegExp][] = [
  ["free", /^(free|unused|avail|available|remaining|remain|left|unallocated|empty)$/],
  ["used", /^(used|use|inuse|allocated|alloc|occupied|busy|consumed|taken)$/],
  ["used", USAGE_WORD],
  ["total", /^(total|tot|all|size|capacity|installed|physical|whole|max)$/],
];
const PROCESS_WORD = /^(proc|procs|process|processes|tasks?|threads?)$/;
const OTHER_SUBJECT = /^(cpus?|swap|disk|time|uptime|ticks?|kernel|shared|cow|peak|faults?|cached?|buff|buffers?)$/;
const STATE_WORD = /^(running|sleeping|runnable|zombie|ready|waiting|blocked|stopped|used|unused)$/;
/** No machine has this many processes, so a bare "total" above it is memory. */
const MANY = 4096;

function roleOf(words: readonly string[]): Role | undefined {
  return ROLE_WORDS.find(([, pattern]) => hasWord(words, pattern))?.[0];
}

/** Whether the words are about memory, about something else, or do not say. */
function subjectOf(words: readonly string[]): "memory" | "other" | undefined {
  if (hasWord(words, OTHER_SUBJECT) || /\b(page|frame) size\b/.test(words.join(" "))) return "other";
  if (hasWord(words, MEMORY_WORD) || unitAmong(words) === "pages") return "memory";
  return hasWord(words, PROCESS_WORD) ? "other" : undefined;
}

/** A line with no figure that says what the next ones are about, such as "Memory (KB):". */
export function isMemoryHeading(line: string): boolean {
  return !/\d/.test(line) && subjectOf(wordsOf(line)) === "memory";
}

/** `heading` is the memory heading that the line stands under, or "memory" after a line of figures. */
export function readFigures(line: string, heading?: string): Figure[] {
  const { texts, quantities } = splitAtQuantities(line);
  const labels = labelsOf(texts);
  const opening = wordsOf(texts[0]);
  const lineUnit = roleOf(opening) ? undefined : (unitAmong(opening) ?? unitAmong(wordsOf(heading ?? "")));
  const slashed = slashedRoles(texts[0]);
  let subject = subjectOf(opening) ?? (heading === undefined ? undefined : "memory");

  const figures: Figure[] = [];
  quantities.forEach((printed, index) => {
    const words = labels[index];
    subject = subjectOf(words) ?? subject;
    const partOfNext = isFraction(texts[index + 1]) && index + 1 < quantities.length;
    const unit = printed.unit ?? unitAmong(words) ?? (partOfNext ? quantities[index + 1].unit : undefined) ?? lineUnit;
    const role =
      slashed[index] ??
      (isFraction(texts[index]) && figures.length > 0 ? "total" : undefined) ??
      roleOf(words) ??
      impliedRole(words, unit, partOfNext, figures);
    if (role === undefined || subject === "other") return;
    if (subject === undefined && (unit === undefined ? printed.value < MANY : unit === "%" && !isBare(words))) return;
    const share = unit === "%" || (unit === undefined && !partOfNext && looksLikeShare(printed, words));
    if (share && role === "total") {
      if (figures.length > 0) figures.push({ name: "usage", quantity: { ...printed, unit } });
      return;
    }
    figures.push({ name: share ? (role === "free" ? "freeShare" : "usage") : role, quantity: { ...printed, unit } });
  });
  return figures;
}

function isBare(words: readonly string[]): boolean {
  return words.every((word) => roleOf([word]) !== undefined || word === "%");
}

function isFraction(between: string): boolean {
  return /^\s*(?:used\s*)?(?:\/|(?:out )?of(?: total)?)\s*$/i.test(between);
}

/** The handout calls the percentage "memory usage", so a small number under that name is one, sign or no sign. */
function looksLikeShare({ value }: Quantity, words: readonly string[]): boolean {
  return hasWord(words, USAGE_WORD) && Math.abs(value) <= 100;
}

/** As in "used/free/total: 1/2/3". */
function slashedRoles(label: string): (Role | undefined)[] {
  const roles = label.split("/").map((part) => roleOf(wordsOf(part)));
  return roles.length > 1 && !roles.includes(undefined) ? roles : [];
}

/** For a number that no word names: "memory: 12%", "memory: 3 / 8", or the "(12%)" after an amount. */
function impliedRole(words: string[], unit: Unit | undefined, partOfNext: boolean, before: Figure[]): Role | undefined {
  if (partOfNext) return "used";
  const unlabelled = words.every((word) => word === "%" || word === "or");
  const last = before.at(-1)?.name;
  if (unlabelled && last !== undefined) {
    if (unit === "%") return before.findLast(({ name }) => name !== "total")?.name === "free" ? "free" : "used";
    if (unit === undefined && last !== "usage") return undefined;
    return last === "usage" ? "used" : last === "freeShare" ? "free" : last;
  }
  return unit === "%" && hasWord(words, MEMORY_WORD) ? "used" : undefined;
}

/** The words that name each quantity. They stand before it, as in "used: 5", or after it, as in "5 used". */
function labelsOf(texts: string[]): string[][] {
  const labels: string[][] = [];
  let before = wordsOf(texts[0]);
  for (let index = 1; index < texts.length; index++) {
    const text = texts[index];
    const cut = text.search(/[,;|()/]/);
    const head = cut < 0 ? text : text.slice(0, cut);
    const ends = cut >= 0 || index === texts.length - 1;
    const after = /[:=]/.test(head) || /^\s{2}/.test(head) ? [] : wordsOf(head);
    const names = roleOf(after) !== undefined && !/^\s*(out )?of\b/i.test(head);
    const trails = names && (roleOf(before) === undefined || (ends && text[cut] !== "("));
    labels.push(trails ? [...before.filter((word) => roleOf([word]) === undefined), ...after] : before);
    before = wordsOf(trails ? text.slice(head.length) : text);
  }
  return labels;
}

/** Reads figures that stand under their names, as `free` prints them. Empty unless the two lines pair up. */
export function readFiguresUnder(names: string, line: string, heading?: string): Figure[] {
  if (/\d/.test(names) || subjectOf(wordsOf(line)) === "other") return [];
  const { texts, quantities } = splitAtQuantities(line);
  if (texts.some((text) => roleOf(wordsOf(text)) !== undefined)) return [];
  const splits = [/\n/, /\s{2,}|[|,]/, /[\s|,]+/].map((gap) => names.split(gap).filter((name) => /[a-z]/i.test(name)));
  const columns = splits.find((split) => split.length === quantities.length);
  if (!columns || quantities.length === 0) return [];
  const context = isMemoryHeading(names) ? "memory" : isMemoryHeading(texts[0]) ? texts[0] : heading;
  if (columns.length === 1 && /[a-z]/i.test(texts.join(""))) return [];
  return columns.flatMap((name, index) => readFigures(`${name}: ${quantities[index].text}`, context));
}

/** How many processes the line says there are. */
export function readProcessCount(line: string): number | undefined {
  const { texts, quantities } = splitAtQuantities(line);
  if (quantities.length === 0 || quantities[0].unit !== undefined) return undefined;
  const [words] = labelsOf(texts);
  if (!hasWord(words, PROCESS_WORD) || hasWord(words, STATE_WORD)) return undefined;
  const counts = hasWord(words, /^(total|all|number|num|count)$/) || /^\W*(processes|procs|tasks)\s*[:=]/i.test(line);
  return counts && !hasWord(words, MEMORY_WORD) && !hasWord(words, OTHER_SUBJECT) ? quantities[0].value : undefined;
}
