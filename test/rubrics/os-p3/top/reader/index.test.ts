/** Whole captures: redrawing, being cut off, the scheduler's messages, and input that is no `top` at all. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { CAPTURE_WINDOW, parseTop, readFrame, renderScreen } from "../../../../../rubrics/os-p3/top/reader/index.ts";
import { framesOf, layouts, MESSAGES, reportOf, states } from "./captures.ts";

const RUNS = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 100) };
const NOTHING = { totalBytes: null, usedBytes: null, freeBytes: null, usagePercent: null, processes: [] };

const frame = (usage, ...shares) =>
  `memory usage: ${usage}%\nname pid state mem%\n${shares.map((share, index) => `p${index} ${index + 1} run ${share}\n`).join("")}`;

function read(capture) {
  const { usagePercent, processes } = parseTop(capture);
  return [usagePercent, ...processes.map(({ memPercent }) => memPercent)];
}

test("the last frame is read, in any layout and however it was redrawn", () => {
  const property = fc.property(layouts, fc.array(states, { minLength: 1, maxLength: 3 }), (layout, frames) => {
    expect(parseTop(`top\n${framesOf(layout, frames).join("")}$ `)).toEqual(reportOf(frames.at(-1)));
  });
  fc.assert(property, RUNS);
});

test("a frame that is cut off anywhere gives way to the one before it", () => {
  const property = fc.property(layouts, states, states, states, fc.nat(), (layout, first, second, third, at) => {
    const last = { ...third, shares: second.shares.map((share) => 9999 - share) };
    const [one, two, three] = framesOf(layout, [first, second, last]);
    const cut = three.slice(0, at % (three.lastIndexOf(".") + 2));
    // With fewer rows than the first frame and no count, nothing but the start of a third shows that the second ended.
    fc.pre(layout.counted || layout.below || second.shares.length >= first.shares.length || /uptime/.test(cut));
    fc.pre(!/\d\.\d$/.test(cut) || layout.below || layout.order.at(-1) !== "time");
    const report = parseTop(one + two + cut);
    expect(report).toEqual(reportOf(second));
  });
  fc.assert(property, RUNS);
});

test("the scheduler's messages change nothing, wherever they land", () => {
  const places = fc.array(fc.nat(), { minLength: 1, maxLength: 6 });
  const property = fc.property(
    layouts,
    states,
    states,
    fc.constantFrom(...MESSAGES),
    places,
    (layout, first, second, message, at) => {
      const text = framesOf(layout, [first, second]).join("");
      const cuts = new Set(at.map((place) => place % text.length));
      const noisy = [...text].map((letter, index) => (cuts.has(index) ? message(index % 30) : "") + letter).join("");
      expect(parseTop(`top\n${message(3)}${noisy}$ ${message(2)}`)).toEqual(reportOf(second));
    },
  );
  fc.assert(property, RUNS);
});

test.each([
  ["in a number, seen once", "memory usage: 4pid 3 leaves the cpu\n1%\nname pid state mem%\na 1 run 2.5\n"],
  ["in a row, seen once", "memory usage: 41%\nname pid state mem%\na 1 ru[MLFQ] pid 3 demoted\nn 2.5\n"],
  [
    "that opens with a number",
    "3 is entering on 1!\nmemory usage: 43 is entering on 2!\n1%\nname pid state mem%\na 1 run 2.5\n",
  ],
  ["between line feeds", "\nswitch to 3\nmemory usage: 4\nswitch to 4\n1%\nname pid state mem%\na 1 run 2.5\n"],
  ["in words that are not known", "nobat 3 shod\nmemory usage: 41%\nname pid state mem%\nnobat 4 shod\na 1 run 2.5\n"],
  ["that reads like a row", "memory usage: 41%\nname pid state mem%\nprocess 4 is running\na 1 run 2.5\n"],
  ["that is cut off", `${frame(7, 1.5)}${frame(41, 2.5)}pid 3 gets th`],
])("a message %s", (_, capture) => {
  expect(read(capture)).toEqual([41, 2.5]);
});

test.each([
  ["a frame that was erased, with no other after it", `${frame(1, 1)}\x1b[2J${frame(2, 2)}\x1b[2J\x1b[H`, [2, 2]],
  ["a shorter table over a longer one", `${frame(1, 1, 1, 1)}\x1b[H${frame(2, 2)}\x1b[H`, [2, 2]],
  ["a shorter number over a longer one", `${frame(100, 10.25)}\x1b[H${frame(2, 9.5)}`, [2, 9.5]],
  ["fewer rows and no sign of an end", `${frame(1, 1, 1)}\x1b[2J${frame(2, 2)}`, [1, 1, 1]],
  ["more rows, the last cut off", `${frame(1, 1)}\x1b[2J${frame(2, 2)}p1 2 r`, [1, 1]],
  ["Ctrl-C in a row", `${frame(1, 1, 1)}\x1b[2J${frame(2, 2)}p1 2 run 3^C\n$ `, [1, 1, 1]],
  ["Ctrl-C between two rows", `${frame(1, 1, 1)}\x1b[2J${frame(2, 2)}^C\n$ `, [1, 1, 1]],
  ["Ctrl-C after a frame", `${frame(1, 1, 1)}\x1b[2J${frame(2, 2, 2)}^C\n$ `, [2, 2, 2]],
  ["rows redrawn under a summary that stays", `${frame(1, 1, 1)}\x1b[2Ap0 1 run 5\np1 2 run 6\n`, [1, 5, 6]],
  ["one number changed in place", `${frame(11, 1, 1)}\x1b[s\x1b[1;15H22\x1b[u`, [22, 1, 1]],
  [
    "parts drawn out of order",
    "\x1b[3;1Hname pid mem%\x1b[4;1Ha\x1b[4;6H1\x1b[4;10H2.5\x1b[1;1Hmemory usage: 41%",
    [41, 2.5],
  ],
  ["one line, redrawn by carriage returns", "memory usage: 100%\rmemory usage: 25%\rmemory usage: 7%\r", [7]],
  ["the other screen, left at the end", `\x1b[?1049h${frame(1, 1)}\x1b[H${frame(2, 2)}\x1b[?1049l$ `, [2, 2]],
  ["line feeds before the lines", `\n${frame(1, "1.00").trimEnd()}\x1b[2J\n${frame(2, "2.00").trimEnd()}`, [2, 2]],
  ["frames that scroll the screen", `\x1b[0m${frame(1, 1).repeat(80)}${frame(2, 2)}\x1b[3A${frame(3, 3)}`, [3, 3]],
  ["a capture that begins in the middle of a frame", `1 run 1\np1 2 run 1\n${frame(2, 2, 2)}`, [2, 2, 2]],
])("%s", (_, capture, expected) => {
  expect(read(capture)).toEqual(expected);
});

test("only the end of a long capture is read", () => {
  const filler = `${"x".repeat(999)}\n`.repeat(CAPTURE_WINDOW / 1000 + 1);
  expect(read(`${frame(1, 1)}${filler}`)).toEqual([null]);
  expect(read(`${filler}${frame(2, 2)}`)).toEqual([2, 2]);
});

test("what is no top gives no frame, and can still be shown", () => {
  expect(parseTop("")).toEqual(NOTHING);
  expect(readFrame("top\nexec top failed\n$ ")).toBeUndefined();
  expect(renderScreen("\x1b[31mone\ttwo\x1b[0m\nthree\n\x1b[2J\x1b[Hon")).toBe("one     two\nthree");
});

test("any input gives finite figures, and leaves nothing behind for the next capture", () => {
  const piece = fc.oneof(
    fc.string({ unit: "binary", maxLength: 4 }),
    fc.constantFrom(
      "\x1b[",
      "\x1b]",
      "\x1bP",
      "\x1b(0",
      "\x1b[3;5r",
      "\x1b[999",
      "\x1b[?1049h",
      "\x1bM",
      "\x1b7",
      "\x1b8",
    ),
    fc.constantFrom("\n", "\r", "\t", " ", "%", ":", "/", "(", "|", ",", ".", "-", "$ ", "A", "H", "J", "K", "0x"),
    fc.constantFrom("total", "memory", "usage", "free", "pid", "name", "mem%", "KB", "switch", "9".repeat(400)),
    fc.nat(200).map(String),
  );
  const property = fc.property(fc.array(piece, { maxLength: 120, size: "max" }), (pieces) => {
    const report = parseTop(pieces.join(""));
    expect(JSON.parse(JSON.stringify(report))).toEqual(report);
    expect(read(`${frame(1, 1)}\x1b[3A${frame(2, 2)}`)).toEqual([2, 2]);
  });
  fc.assert(property, RUNS);
});
