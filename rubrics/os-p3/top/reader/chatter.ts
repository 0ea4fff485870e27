/**
 * Takes a scheduler's messages out of a capture. A program prints a character at a time, so a message can land in the
 * middle of a number or of an escape sequence; taking it out with its line end joins the two halves again.
 */

const SCHEDULING = new RegExp(
  "sched(?:ul\\w*)?(?![a-z_])(?![ \\t|,]+\\d+[ \\t|,]+\\d)|switch|swtch|quantum|time ?slice|preempt|yield|dispatch|context|mlfq|" +
    "[dp][er]o?moted|boost|\\b(?:gets|got|leaves|left|enter(?:s|ing|ed)|runs|ran|picked|chosen|selected|moved|stopped)\\b|" +
    "\\b(?:is|now|to|starts?|started) run|\\brunning (?:on|pid|with|at|in|for)\\b|\\b(?:running|run) proc\\w* \\d+ *[a-z(]|" +
    "\\b(?:queue|level|priority)\\b.{0,3}\\d|\\d *-+> *(?:pid )?\\d",
  "i",
);

/** How a message begins, for one that is never seen on a line of its own. */
const OPENING = new RegExp(
  "[[<(*-]*sched|\\[[a-z][\\w ]{1,12}\\]|(?:context )?switch|swtch|mlfq|(?:cpu|hart|core) ?\\d+ ?:|" +
    "(?:the |a |now |running |run )*(?:process|proc|pid)(?: with)?(?: p?id)?(?: of)?[ :=#]{1,3}\\d",
  "i",
);

const ABOUT_MEMORY = /mem|\bram\b|%/i;
const LONGEST_MESSAGE = 200;
const MOST_SHAPES = 64;

/**
 * The capture without the messages, in each of two readings: that a message ends with a line feed, and that it begins
 * with one too. Empty when there are none.
 */
export function withoutChatter(capture: string): string[] {
  const lines = capture.split("\n");
  const suspects = lines.map((line) => line.length <= 2 * LONGEST_MESSAGE && SCHEDULING.test(line));
  const known = knownMessages(lines.filter((_, index) => suspects[index]));
  const starts = lines.map((line, index) => (suspects[index] ? messageStart(line, known) : undefined));
  if (starts.every((start) => start === undefined)) return [];

  const pieces = lines.map((line, index) => line.slice(0, starts[index]));
  const ending = (index: number): string => (starts[index] === undefined && index < lines.length - 1 ? "\n" : "");
  return [
    pieces.map((piece, index) => piece + ending(index)).join(""),
    pieces.map((piece, index) => piece + (starts[index + 1] === 0 ? "" : ending(index))).join(""),
  ];
}

function shape(line: string): string {
  return line
    .trimEnd()
    .replace(/\d+/g, "0")
    .replace(/\(\w+\)/g, "(a)");
}

/** A shape that ends two lines, and has no shorter such shape at its own end, is a whole message. */
function knownMessages(suspects: string[]): RegExp[] {
  const shapes = suspects.map(shape);
  const distinct = [...new Set(shapes)]
    .filter((one) => !ABOUT_MEMORY.test(one))
    .sort((a, b) => a.length - b.length)
    .slice(0, MOST_SHAPES);
  const whole: string[] = [];
  for (const one of distinct) {
    const recurs = shapes.filter((other) => other.endsWith(one)).length > 1;
    if (recurs && !whole.some((shorter) => one.endsWith(shorter))) whole.push(one);
  }
  return whole.map(patternOf);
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

function messageStart(line: string, known: RegExp[]): number | undefined {
  for (const pattern of known) {
    const start = line.search(pattern);
    if (start >= 0) return start;
  }
  const start = line.search(OPENING);
  if (start < 0 || ABOUT_MEMORY.test(line.slice(start))) return undefined;
  return SCHEDULING.test(line.slice(0, start)) && !/[\d%]/.test(line.slice(0, start)) ? 0 : start;
}
