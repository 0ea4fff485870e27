/** Colour, wrapping and columns for a terminal. Whatever passes through `paragraph` or `table` is made printable. */
import type { CheckStatus } from "../../result.ts";
import { oneLine, printable } from "../plain-text.ts";

export interface TextOptions {
  colour: boolean;
  /** Columns to wrap prose at. Without it nothing is wrapped. */
  width?: number;
  /** Also gives passing checks' messages, failing checks' transcripts, and each submission of a class in full. */
  verbose?: boolean;
}

const SGR = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, magenta: 35, cyan: 36 };
export type Tone = keyof typeof SGR;

export const STATUS_TONES: Record<CheckStatus, Tone> = {
  pass: "green",
  partial: "yellow",
  fail: "red",
  skipped: "dim",
  review: "cyan",
  error: "magenta",
};

/** However narrow the terminal, a line of prose keeps this many columns. */
const LEAST_ROOM = 30;
const GUTTER = "  ";

export function paint(text: string, tone: Tone | undefined, { colour }: TextOptions): string {
  return colour && tone ? `\x1b[${SGR[tone]}m${text}\x1b[0m` : text;
}

/** Indented lines. A line that has its own alignment, such as a compiler's excerpt, is not wrapped. */
export function paragraph(text: string, indent: number, { width }: TextOptions): string[] {
  const room = Math.max((width ?? Number.POSITIVE_INFINITY) - indent, LEAST_ROOM);
  return printable(text)
    .trimEnd()
    .split("\n")
    .flatMap((line) => (line.length <= room || /^\s|\t| {2}/.test(line) ? [line] : wrap(line, room)))
    .map((line) => (" ".repeat(indent) + line).trimEnd());
}

function wrap(line: string, room: number): string[] {
  const [first, ...words] = line.split(" ");
  const lines = [first];
  for (const word of words) {
    const last = lines.length - 1;
    if (lines[last].length + 1 + word.length > room) lines.push(word);
    else lines[last] += ` ${word}`;
  }
  return lines;
}

export interface Cell {
  text: string;
  tone?: Tone;
  right?: boolean;
}

export function table(rows: readonly (readonly Cell[])[], options: TextOptions): string[] {
  const texts = rows.map((row) => row.map((cell) => oneLine(cell.text)));
  const widths: number[] = [];
  for (const row of texts) {
    for (const [column, text] of row.entries()) widths[column] = Math.max(widths[column] ?? 0, columnsOf(text));
  }
  return rows.map((row, index) =>
    row
      .map((cell, column) => {
        const text = texts[index][column];
        const padding = " ".repeat(widths[column] - columnsOf(text));
        const painted = text && paint(text, cell.tone, options);
        return cell.right ? padding + painted : painted + padding;
      })
      .join(GUTTER)
      .trimEnd(),
  );
}

/** Combining marks and joiners take no column. */
function columnsOf(text: string): number {
  return [...text.replace(/[\p{M}\p{Cf}]/gu, "")].length;
}
