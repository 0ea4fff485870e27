/**
 * Takes a scheduler's messages out of a capture. A program prints a character at a time, so a message can land in the
 * middle of a number or of an escape sequence; taking it out with its line end joins the two halves again.
 * A message is known by its words, or by how it behaves: it stands alone in one place, and ends a line in another.
 */
import { stripVTControlCharacters } from "node:util";

const SCHEDULING = new RegExp(
  "sched(?:ul\\w*)?(?![a-z_])(?![ \\t|,]+\\d+[ \\t|,]+\\d)|switch|swtch|quantum|time ?slice|preempt|yield|dispatch|context|mlfq|" +
    "[dp][er]o?moted|boost|\\b(?:gets|got|leaves|left|enter(?:s|ing|ed)|exit(?:s|ing|ed)|runs|ran|picked|chosen|selected|moved)\\b|" +
    "\\b(?:is|now|to|starts?|started) run|\\brunning (?:on|pid|with|at|in|for)\\b|\\b(?:running|run) proc\\w* \\d+ *[a-z(]|" +
    "\\b(?:queue|level|priority)\\b.{0,3}\\d|\\d *-+> *(?:pid )?\\d|\\bstopp(?:ed|ing)\\b|\\bwith p?id\\b",
  "i",
);

/** How a message begins, for one that is never seen on a line of its own. */
const OPENING = new RegExp(
  "[[<(*-]*sched|\\[[a-z][\\w ]{1,12}\\]|(?:context )?switch|swtch|mlfq|(?:cpu|hart|core) ?\\d+ ?:|" +
    "(?:the |a |now |running |run )*(?:process|proc|pid)(?: with)?(?: p?id)?(?: of)?[ :=#]{1,3}\\d",
  "i",
);

/** The report's own lines: a figure of the summary, or a row with its many numbers. */
const OF_REPORT = /mem|\bram\b|\bup|total|^\W*(?:free|used|usage)\W*\d|\d\.\d|\d{6}|(?:\b\d+[ \t|,]+){2}/i;
const LONGEST_LINE = 400;
const MOST_SHAPES = 256;

/** The capture without the messages, in each way that it can be read, the likeliest first. Empty when there are none. */
export function withoutChatter(capture: string): string[] {
  const lines = capture.split("\n");
  const shapes = lines.map((line) => (line.length <= LONGEST_LINE && /\d/.test(line) ? shape(line) : ""));
  const messages = findMessages(shapes);
  const readings = [[...messages, ...findCompanions(shapes, messages)], messages].flatMap((known) => {
    const patterns = known.map((one) => ({ shape: one, pattern: patternOf(one) }));
    const starts = lines.map((line, index) => {
      const pattern = patterns.find((one) => shapes[index].endsWith(one.shape))?.pattern;
      return pattern ? startOf(line, pattern) : shapes[index] === "" ? undefined : startByWords(line);
    });
    return starts.some((start) => start !== undefined) ? cutOut(lines, starts) : [];
  });
  return [...new Set(readings)];
}

/** A message that begins with a line feed always starts a line, and leaves a blank one when it follows another. */
function cutOut(lines: string[], starts: (number | undefined)[]): string[] {
  const pieces = lines.map((line, index) => line.slice(0, starts[index]));
  const ending = (index: number): string => (starts[index] === undefined && index < lines.length - 1 ? "\n" : "");
  const trailing = pieces.map((piece, index) => piece + ending(index)).join("");
  if (starts.some((start, index) => start || (start === 0 && starts[index - 1] === 0))) return [trailing];
  const leading = pieces.map((piece, index) => piece + (starts[index + 1] === 0 ? "" : ending(index))).join("");
  const afterBlank = starts.some((start, index) => start === 0 && lines[index - 1]?.trim() === "");
  return afterBlank ? [leading, trailing] : [trailing, leading];
}

function shape(line: string): string {
  return line
    .trimEnd()
    .replace(/\d+/g, "0")
    .replace(/\(\w+\)/g, "(a)");
}

/** Shapes that end two lines or more, and have no shorter such shape at their own end. */
function findMessages(shapes: string[]): string[] {
  const counts = countEach(shapes);
  const distinct = [...counts.keys()].slice(-MOST_SHAPES).sort((a, b) => a.length - b.length);
  const whole: string[] = [];
  for (const one of distinct.filter(mayBeMessage)) {
    if (whole.some((shorter) => one.endsWith(shorter))) continue;
    const interrupts = distinct.some((other) => other.endsWith(one) && hasText(other.slice(0, -one.length)));
    if (interrupts || (SCHEDULING.test(one) && (counts.get(one) ?? 0) > 1)) whole.push(one);
  }
  // What is left of a line that a message has cut can be the end of a longer line too.
  return whole.filter((one) => SCHEDULING.test(one) || !isRemainder(one, shapes, whole));
}

/** Whether it only ever stands alone after messages that began in the middle of a line. */
function isRemainder(one: string, shapes: string[], messages: string[]): boolean {
  const others = messages.filter((other) => other !== one);
  let lineOpen = false;
  for (const line of shapes) {
    if (line === one && !lineOpen) return false;
    if (line !== one && !others.includes(line)) lineOpen = others.some((other) => line.endsWith(other));
  }
  return true;
}

/** A scheduler often has a second message, which only ever stands beside the first. */
function findCompanions(shapes: string[], messages: string[]): string[] {
  const isMessage = shapes.map((line) => messages.some((one) => line.endsWith(one)));
  const beside = shapes.filter((_, index) => !isMessage[index] && (isMessage[index - 1] || isMessage[index + 1]));
  const counts = countEach(shapes);
  return [...countEach(beside)]
    .filter(([one, count]) => count > 1 && count === counts.get(one) && mayBeMessage(one))
    .map(([one]) => one)
    .slice(0, MOST_SHAPES);
}

function hasText(start: string): boolean {
  return /[!-~]/.test(stripVTControlCharacters(start));
}

function mayBeMessage(lineShape: string): boolean {
  return /[a-z]{3}.*0|0.*[a-z]{3}/i.test(lineShape) && !OF_REPORT.test(lineShape);
}

function countEach(shapes: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const one of shapes) if (one !== "") counts.set(one, (counts.get(one) ?? 0) + 1);
  return counts;
}

function patternOf(messageShape: string): RegExp {
  const source = messageShape
    .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
    .replaceAll("\\(a\\)", "\\(\\w+\\)")
    .replaceAll("0", "\\d+")
    // A message that opens with a pid may follow a digit of the table. Most pids have one digit.
    .replace(/^\\d\+/, "(?:^\\d{2}|\\d)");
  return new RegExp(`${source}\\s*$`);
}

function startOf(line: string, pattern: RegExp): number | undefined {
  const start = line.search(pattern);
  return start < 0 ? undefined : start;
}

function startByWords(line: string): number | undefined {
  const start = SCHEDULING.test(line) ? startOf(line, OPENING) : undefined;
  if (start === undefined || /mem|\bram\b|%/i.test(line.slice(start))) return undefined;
  return SCHEDULING.test(line.slice(0, start)) && !/[\d%]/.test(line.slice(0, start)) ? 0 : start;
}
