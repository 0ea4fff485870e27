/** Makes captures of a `top` whose figures are known, in a layout, a way of redrawing and with chatter chosen at random. */
import fc from "fast-check";

const ESC = "\x1b";

/** What goes between two frames of `lines` lines, and before and after the text of each line. */
export const REDRAWS = {
  append: { between: () => "" },
  "blank line": { between: () => "\n" },
  "clear and home": { between: () => `${ESC}[2J${ESC}[H` },
  "home and erase below": { between: () => `${ESC}[1;1H${ESC}[J` },
  reset: { between: () => `${ESC}c` },
  "up and erase each": { between: (lines) => `${ESC}[F${ESC}[K`.repeat(lines) },
  "up too few": { between: (lines) => `${ESC}[A${ESC}[2K\r`.repeat(lines - 2) },
  "up too many": { between: (lines) => `${ESC}[A${ESC}[2K\r`.repeat(lines + 2) },
  "up at once": { between: (lines) => `${ESC}[${lines}A`, after: `${ESC}[K` },
  "home and overwrite": { between: () => `${ESC}[H` },
  "home and erase first": { between: () => `${ESC}[H`, before: `${ESC}[2K` },
  "erase by address": {
    between: () => `${Array.from({ length: 20 }, (_, row) => `${ESC}[${row};1H${ESC}[2K\r`).join("")}${ESC}[0;0H`,
  },
  backspaces: { between: () => "\b \b".repeat(40) },
};

export const MESSAGES = [
  (pid) => `pid ${pid} gets the cpu at level 1\n`,
  (pid) => `[sched] running pid=${pid} queue=2\n`,
  (pid) => `scheduler: switch to ${pid} (big)\n`,
  (pid) => `Process ${pid} with priority 0 is scheduled for 5 ticks\n`,
  (pid) => `CPU 0: context switch 2 -> ${pid}\n`,
];

const CELLS = { tabs: "\t", spaces: " ", wide: "     ", commas: ", ", pipes: " | " };
const COLUMNS = {
  name: ["name", "NAME", "Command"],
  pid: ["PID", "pid"],
  ppid: ["PPID", "parent"],
  state: ["state", "STATUS"],
  time: ["time", "TIME(s)"],
  cpu: ["cpu%", "%CPU", "CPU Usage"],
  mem: ["mem%", "%MEM", "Memory Usage", "mem_percent"],
};

const hundredths = fc.integer({ min: 0, max: 9999 });

export const layouts = fc.record({
  order: fc.shuffledSubarray(Object.keys(COLUMNS), { minLength: 7 }),
  spelling: fc.nat(11),
  gap: fc.constantFrom(...Object.values(CELLS)),
  sign: fc.constantFrom("", "%", " %"),
  unit: fc.constantFrom(["", 1], [" bytes", 1], [" KB", 1024], [" pages", 4096]),
  below: fc.boolean(),
  colour: fc.boolean(),
  counted: fc.boolean(),
  lineEnd: fc.constantFrom("\n", "\r\n"),
  redraw: fc.constantFrom(...Object.keys(REDRAWS)),
});

export const states = fc.record({
  freePages: fc.integer({ min: 1, max: 32000 }),
  usage: hundredths,
  shares: fc.array(hundredths, { minLength: 2, maxLength: 5 }),
});

const NAMES = ["init", "sh", "big", "big", "top"];

export function reportOf({ freePages, usage, shares }) {
  return {
    totalBytes: 2 ** 27,
    usedBytes: null,
    freeBytes: freePages * 4096,
    usagePercent: usage / 100,
    processes: shares.map((share, index) => ({ pid: index + 1, name: NAMES[index], memPercent: share / 100 })),
  };
}

export function linesOf(layout, { freePages, usage, shares }) {
  const [unit, scale] = layout.unit;
  const percent = (value) => (value / 100).toFixed(2);
  const paint = (text) => (layout.colour ? `${ESC}[1;32m${text}${ESC}[0m` : text);
  const memory = [
    `total memory: ${2 ** 27 / scale}${unit}`,
    `free memory: ${paint((freePages * 4096) / scale)}${unit}`,
    `memory usage: ${percent(usage)}%`,
  ];
  const header = layout.order.map((key) => COLUMNS[key][layout.spelling % COLUMNS[key].length]);
  const rows = shares.map((share, index) => {
    const cpu = `3.00${layout.sign}`;
    const mem = percent(share) + layout.sign;
    const cells = { name: paint(NAMES[index]), pid: index + 1, ppid: index, state: "SLEEPING", time: 7, cpu, mem };
    return layout.order.map((key) => cells[key]);
  });
  const table = [header, ...rows].map((cells) => cells.join(layout.gap));
  const counts = layout.counted ? [`total process: ${shares.length}`] : [];
  return ["uptime: 7 seconds", ...counts, ...(layout.below ? [...table, ...memory] : [...memory, ...table])];
}

/** The text of each frame, with what erases the one before it. */
export function framesOf(layout, frames) {
  const { between, before = "", after = "" } = REDRAWS[layout.redraw];
  const drawn = frames.map((state) => linesOf(layout, state));
  return drawn.map(
    (lines, index) =>
      (index === 0 ? "" : between(drawn[index - 1].length)) +
      lines.map((line) => before + line + after + layout.lineEnd).join(""),
  );
}
