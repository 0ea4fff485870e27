/** Reads the memory figures and the count of processes out of a line of the summary. */
import {
  isMemoryHeading,
  isPlainLabel,
  labelsOf,
  listedRoles,
  OTHER_SUBJECT,
  PROCESS_WORD,
  type Role,
  roleOf,
  subjectOf,
  USAGE_WORD,
} from "./labels.ts";
import { type Quantity, splitAtQuantities, type Unit } from "./quantity.ts";
import { hasWord, MEMORY_WORD, unitAmong, wordsOf } from "./words.ts";

/** `usage` and `freeShare` are percentages; the others are amounts. */
export type FigureName = "total" | "used" | "free" | "usage" | "freeShare";

export interface Figure {
  name: FigureName;
  quantity: Quantity;
  /** Of two figures with one name, the surer is taken. */
  sureness: number;
  /** What it is if another line gives `name`: "total available memory" is all memory, or all that is free. */
  otherwise?: FigureName;
}

/** The context of a line that follows a line of figures, with no heading above. */
export const AFTER_FIGURES = "";

const STATE_WORD = /^(running|sleeping|runnable|zombie|ready|waiting|blocked|stopped|used|unused)$/;
/** No machine has this many processes, so a bare "total" above it is memory. */
const MANY = 4096;
/** xv6's table of processes has so many slots. */
const FEW = 64;

/** `heading` is the memory heading that the line stands under, or `AFTER_FIGURES`. */
export function readFigures(line: string, heading?: string): Figure[] {
  const { texts, quantities } = splitAtQuantities(line);
  if (quantities.length === 0) return [];
  const labels = labelsOf(texts);
  const opening = wordsOf(texts[0]);
  const listed = listedRoles(texts[0]);
  const listUnit = listed.length > 0 ? quantities[listed.length - 1]?.unit : undefined;
  const openingUnit = roleOf(opening) && listed.length === 0 ? undefined : unitAmong(opening);
  const lineUnit = (listUnit === "%" ? undefined : listUnit) ?? openingUnit ?? unitAmong(wordsOf(heading ?? ""));
  let subject = subjectOf(opening) ?? (heading ? "memory" : undefined);

  const figures: Figure[] = [];
  quantities.forEach((printed, index) => {
    const words = labels[index];
    subject = subjectOf(words) ?? subject;
    if (subject === "other" || isBroken(texts, index)) return;
    const whole = isFraction(printed, texts[index + 1], quantities[index + 1]) ? quantities[index + 1] : undefined;
    const isWhole = index > 0 && isFraction(quantities[index - 1], texts[index], printed);
    const outOfHundred = whole?.text === "100" && printed.unit === undefined;
    if (isWhole && printed.text === "100") return;
    const unit = printed.unit ?? (outOfHundred ? "%" : undefined) ?? unitAmong(words) ?? whole?.unit ?? lineUnit;

    const named = listed[index] ?? (isWhole && figures.length > 0 ? "total" : roleOf(words));
    const role = named ?? (whole ? "used" : impliedRole(words, unit, figures, subject === "memory"));
    if (role === undefined) return;
    const share = unit === "%" || (unit === undefined && !whole && looksLikeShare(printed, words));
    const plain = isPlainLabel(words);
    const isSize = unit !== undefined && !share;
    if (subjectOf(words) === undefined && !isSize) {
      const likely =
        subject ?? (heading === AFTER_FIGURES ? share || printed.value > FEW : (unit ?? printed.value >= MANY));
      if (!plain || !likely) return;
    }

    const quantity = { ...printed, unit };
    const isExact = !isSize || unit === "bytes";
    const sureness = 8 * Number(subject === "memory") + 4 * Number(plain) + 2 * Number(isExact) + Number(!!named);
    if (share) {
      if (role === "total" && figures.length === 0) return;
      figures.push({ name: role === "free" ? "freeShare" : "usage", quantity, sureness });
    } else if (words.includes("total") && hasWord(words, /^avail/)) {
      figures.push({ name: "total", quantity, sureness: -1, otherwise: "free" });
    } else figures.push({ name: role, quantity, sureness });
  });
  return figures;
}

/** Whether the number runs into something that no label begins with, as it does when a message has cut it in two. */
function isBroken(texts: string[], index: number): boolean {
  const after = texts[index + 1];
  if (after === " " && index + 2 < texts.length && !/[a-z]/i.test(texts[index + 2])) return true;
  const [word] = /^[a-z]/i.test(after) ? wordsOf(after) : [];
  return word !== undefined && !isPlainLabel([word]) && !/^(name|pid|proc|up|cpu|run|sleep)/.test(word);
}

function isFraction(part: Quantity, between: string, whole: Quantity | undefined): boolean {
  if (!whole || (part.unit === "pages" && whole.unit !== undefined && whole.unit !== "pages")) return false;
  return /^\s*(?:used\s*)?(?:\/|(?:out )?of(?: total)?)\s*$/i.test(between);
}

/** The handout calls the percentage "memory usage", so a small number under that name is one, sign or no sign. */
function looksLikeShare({ value }: Quantity, words: readonly string[]): boolean {
  return hasWord(words, USAGE_WORD) && Math.abs(value) <= 100;
}

/** For a number that no word names: "memory: 12%", or the "(12%)" after an amount. */
function impliedRole(words: string[], unit: Unit | undefined, before: Figure[], ofMemory: boolean): Role | undefined {
  const unlabelled = words.every((word) => word === "%" || word === "or");
  const last = before.at(-1)?.name;
  if (unlabelled && last !== undefined) {
    if (unit === "%") return before.findLast(({ name }) => name !== "total")?.name === "free" ? "free" : "used";
    if (unit === undefined && last !== "usage") return undefined;
    return last === "usage" ? "used" : last === "freeShare" ? "free" : last;
  }
  return unit === "%" && (hasWord(words, MEMORY_WORD) || (ofMemory && words.length > 0)) ? "used" : undefined;
}

/** Reads figures that stand under their names, as `free` prints them. Empty unless the two lines pair up. */
export function readFiguresUnder(names: string, line: string, heading?: string): Figure[] {
  if (names === "" || /\d/.test(names) || subjectOf(wordsOf(line)) === "other") return [];
  const { texts, quantities } = splitAtQuantities(line);
  if (quantities.length === 0 || texts.some((text) => roleOf(wordsOf(text)) !== undefined)) return [];
  const splits = [/\n/, /\s{2,}|[|,]/, /[\s|,]+/].map((gap) => names.split(gap).filter((name) => /[a-z]/i.test(name)));
  const afterTitle = splits.filter(([first]) => first && !roleOf(wordsOf(first))).map((split) => split.slice(1));
  const columns = [...splits, ...afterTitle].find((split) => split.length === quantities.length);
  if (!columns || (columns.length === 1 && /[a-z]/i.test(texts.join("")))) return [];
  const context = isMemoryHeading(names) ? "memory" : isMemoryHeading(texts[0]) ? texts[0] : heading;
  return columns.flatMap((name, index) => readFigures(`${name}: ${quantities[index].text}`, context));
}

/** One figure of each name. Two that are equally sure and differ give none, and are returned as `disputed`. */
export function settleFigures(all: Figure[]): { figures: Partial<Record<FigureName, Quantity>>; disputed: Figure[] } {
  const isTaken = (name: FigureName): boolean => all.some((one) => one.name === name && !one.otherwise);
  const nameOf = ({ name, otherwise }: Figure): FigureName => (otherwise && isTaken(name) ? otherwise : name);
  const figures: Partial<Record<FigureName, Quantity>> = {};
  const disputed: Figure[] = [];
  for (const name of new Set(all.map(nameOf))) {
    const [best, ...others] = all.filter((one) => nameOf(one) === name).sort((a, b) => b.sureness - a.sureness);
    const differs = ({ sureness, quantity: { value, unit } }: Figure): boolean =>
      sureness === best.sureness && unit === best.quantity.unit && value !== best.quantity.value;
    if (others.some(differs)) disputed.push(best, ...others);
    else figures[name] = best.quantity;
  }
  return { figures, disputed };
}

/** How many processes the line says there are. */
export function readProcessCount(line: string): number | undefined {
  if (!/proc|task|thread/i.test(line)) return undefined;
  const { texts, quantities } = splitAtQuantities(line);
  if (quantities.length === 0 || quantities[0].unit !== undefined) return undefined;
  const [words] = labelsOf(texts);
  if (!hasWord(words, PROCESS_WORD) || hasWord(words, STATE_WORD)) return undefined;
  const counts = hasWord(words, /^(total|all|number|num|count)$/) || /^\W*(processes|procs|tasks)\s*[:=]/i.test(line);
  return counts && !hasWord(words, MEMORY_WORD) && !hasWord(words, OTHER_SUBJECT) ? quantities[0].value : undefined;
}
