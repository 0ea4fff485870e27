/**
 * Reads captured output of a student's `top`, in whatever layout. The stages: take out the scheduler's messages,
 * render the rest as a terminal would, say what each line is, and pick the last complete frame.
 */
import { withoutChatter } from "./chatter.ts";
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

/** Undefined when the capture holds neither a memory figure nor a process. Never throws. */
export function readFrame(capture: string): Frame | undefined {
  const text = tail(capture);
  // What looks like a message may be a part of the table, so the capture is also read as it stands.
  const readings = [...withoutChatter(text), text].map((reading) => lastCompleteFrame(renderDrawings(reading)));
  return readings.reduce((best, frame) => (substance(frame) > substance(best) ? frame : best));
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
