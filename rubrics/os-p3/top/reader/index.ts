/**
 * Reads captured output of a student's `top`, in whatever layout. The stages: take out the scheduler's messages,
 * render the rest as a terminal would, say what each line is, and pick the last complete frame.
 */
import { withoutChatter } from "./chatter.ts";
import { classify, type Entry, isUnread, type Screen } from "./entries.ts";
import { type Frame, lastCompleteFrame } from "./frames.ts";
import { inBytes, type Quantity } from "./quantity.ts";
import { renderDrawings } from "./screen.ts";

export type { Frame } from "./frames.ts";
export { type Quantity, UNIT_BYTES } from "./quantity.ts";
export type { Row } from "./rows.ts";
export type { FigureName } from "./summary.ts";
export { mayShowMemory } from "./words.ts";

/** What `autograde parse-top` prints. A figure that was not shown is null. */
export interface TopReport {
  totalBytes: number | null;
  usedBytes: number | null;
  freeBytes: number | null;
  usagePercent: number | null;
  processes: { pid: number; name: string | null; memPercent: number | null }[];
}

/** Only so many characters from the end of a capture are read. A frame of 64 processes has about 10,000. */
export const CAPTURE_WINDOW = 256 * 1024;

/** Reads what the console showed. Undefined when it holds neither a memory figure nor a process. Never throws. */
export function readFrame(capture: string): Frame | undefined {
  const text = tail(capture);
  const read = (reading: string): Screen[] => classify(renderDrawings(reading));
  const asItStands = read(text);
  const [cleaned = asItStands] = withoutChatter(text)
    .map(read)
    .sort((a, b) => worth(freshLines(b)) - worth(freshLines(a)));
  // What looks like a message may be a part of the table. A line counts once here: a message that is left inside an
  // escape sequence can have the rows of an earlier frame drawn again.
  const [kept, cut] = [asItStands, cleaned].map((screens) => worth(distinct(freshLines(screens))));
  return lastCompleteFrame(kept > cut ? asItStands : cleaned);
}

function freshLines(screens: Screen[]): Entry[] {
  return screens.flatMap(({ entries }) => entries.filter(({ fresh }) => fresh));
}

function distinct(lines: Entry[]): Entry[] {
  return [...new Map(lines.map((line) => [line.text, line])).values()];
}

/** The number of figures does not count, since a message that is left in can pass for one. */
function worth(lines: Entry[]): number {
  const rows = lines.filter(({ row, cost }) => cost === 0 || (cost === undefined && row?.memory)).length;
  const has = (holds: (line: Entry) => unknown): number => Number(lines.some(holds));
  return 4 * (rows + has(({ row }) => row)) + 2 * has(({ figures }) => figures.length) - has(isUnread);
}

/** Like `readFrame`, for text that is known to hold no message of the kernel's. */
export function readOwnOutput(output: string): Frame | undefined {
  return lastCompleteFrame(classify(renderDrawings(tail(output))));
}

/** How much a frame tells, for choosing between two readings of one screen. */
export function substance(frame: Frame | undefined): number {
  if (!frame) return 0;
  return Object.keys(frame.figures).length + frame.rows.length + frame.rows.filter(({ memory }) => memory).length;
}

/** The fullest screen of the capture, for a person to read when `readFrame` cannot. */
export function renderScreen(capture: string): string {
  const text = tail(capture);
  const screens = renderDrawings(withoutChatter(text)[0] ?? text).map(({ lines }) =>
    lines.map(({ text }) => text).join("\n"),
  );
  return screens.reduce((best, screen) => (screen.length >= best.length ? screen : best), "");
}

export function parseTop(capture: string): TopReport {
  const { figures, rows } = readFrame(capture) ?? { figures: {}, rows: [] };
  const bytes = (quantity: Quantity | undefined): number | null => (quantity ? inBytes(quantity) : null);
  return {
    totalBytes: bytes(figures.total),
    usedBytes: bytes(figures.used),
    freeBytes: bytes(figures.free),
    usagePercent: figures.usage?.value ?? null,
    processes: rows.map(({ pid, name, memory }) => ({
      pid,
      name: name ?? null,
      memPercent: memory?.unit === "%" ? memory.value : null,
    })),
  };
}

function tail(capture: string): string {
  if (capture.length <= CAPTURE_WINDOW) return capture;
  const end = capture.slice(-CAPTURE_WINDOW);
  return end.slice(end.indexOf("\n") + 1);
}
