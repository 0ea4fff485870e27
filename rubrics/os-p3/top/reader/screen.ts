/**
 * Renders console output as a terminal would, and keeps each drawing of the screen before it is erased or drawn over.
 * The terminal interprets the escape sequences. This file only notices when the program goes back over its own text.
 */
import { createRequire } from "node:module";
import type { Terminal } from "@xterm/headless";

export interface ScreenLine {
  text: string;
  /** False for a line that was left on the screen by an earlier drawing. */
  fresh: boolean;
}

export interface Drawing {
  lines: ScreenLine[];
  /** Whether the program went on to erase it or draw over it. */
  replaced: boolean;
  /** Whether the cursor was still on the last line. */
  lineOpen: boolean;
}

const COLUMNS = 300;
const ROWS = 100;
const TAB_WIDTH = 8;
const ESC = "\x1b";
const RESET = `${ESC}c${ESC}[?7l`;
const ERASE_LINE = `${ESC}[2K`;

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: control characters are this file's subject
const CONTROL = /[\x00-\x08\x0b-\x1f\x7f-\x9f]/;
/** A control sequence, a title, another escape, a control character, or a run of text. */
const TOKEN =
  /\x1b\[[0-?]*[ -/]*[@-~]?|\x1b\][^\x07\x1b\n]*\x07?|\x1b[ -/]*[0-~]?|[\x00-\x1f\x7f-\x9f]|[^\x00-\x1f\x7f-\x9f]+/g;
/** What moves the cursor or erases. Colours say nothing, and a count of four digits would only waste time. */
const OBEYED = /^(?:[\b\t\n\v\f\r]|\x1b[78DEM]|\x1b\[\d{0,3}(?:;\d{0,3})?[A-HJKXPdfsu])$/;
const CLEARS_SCREEN = /^\x1b(?:c|\[[123]J|\[\?(?:47|104[79])[hl])$/;
const ERASES_BELOW = /^\x1b\[0?J$/;
const ERASES_LINE = /^\x1b\[[012]?K$/;
const IS_TEXT = /^[^\x00-\x1f\x7f-\x9f]/;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: see above

/** In order. The last is what was being drawn when the output ended. */
export function renderDrawings(output: string): Drawing[] {
  // With no line feed at all, it was saved with carriage returns for line ends.
  const text = output.replace(output.includes("\n") ? /\r+\n/g : /\r/g, "\n");
  if (!CONTROL.test(text)) return [plainDrawing(text)];
  const recorder = new Recorder();
  for (const [token] of text.matchAll(TOKEN)) recorder.take(token);
  return recorder.finish();
}

/** Loading the terminal takes longer than a run of `top`, and plain text has no need of it. */
function plainDrawing(text: string): Drawing {
  const lines = text.split("\n").map((line) => ({ text: expandTabs(line.slice(0, COLUMNS)).trimEnd(), fresh: true }));
  const lineOpen = lines.at(-1)?.text !== "";
  return { lines: lineOpen ? lines : lines.slice(0, -1), replaced: false, lineOpen };
}

function expandTabs(line: string): string {
  return line.split("\t").reduce((done, part) => done + " ".repeat(TAB_WIDTH - (done.length % TAB_WIDTH)) + part);
}

/** The public `write` parses on a timer, and a check cannot wait: it reads the screen between slices of guest time. */
type SyncTerminal = Terminal & { _core: { writeSync(data: string): void } };

let sharedTerminal: SyncTerminal | undefined;

function loadTerminal(): SyncTerminal {
  const xterm: typeof import("@xterm/headless") = createRequire(import.meta.url)("@xterm/headless");
  const size = { cols: COLUMNS, rows: ROWS, scrollback: 0 };
  return new xterm.Terminal({ ...size, convertEol: true, allowProposedApi: true, logLevel: "off" }) as SyncTerminal;
}

class Recorder {
  private readonly terminal: SyncTerminal;
  private readonly drawings: Drawing[] = [];
  /** The text of each row that is not blank. Rows are numbered from the start of the output, over any scrolling. */
  private readonly rows = new Map<number, string>();
  /** The rows of the current drawing. */
  private readonly drawn = new Set<number>();
  private scrolled = 0;
  /** The row that is being written, until a line feed or a move leaves it. */
  private openRow: number | undefined;
  /** Whether the drawing changes parts of lines, and so relies on all that is on the screen. */
  private patches = false;

  constructor() {
    sharedTerminal ??= loadTerminal();
    this.terminal = sharedTerminal;
    this.write(RESET);
  }

  take(token: string): void {
    if (IS_TEXT.test(token)) this.print(token);
    else if (CLEARS_SCREEN.test(token)) this.clear(token);
    else if (ERASES_BELOW.test(token)) this.eraseBelow(token);
    else if (ERASES_LINE.test(token)) this.eraseLine(token);
    else if (OBEYED.test(token)) this.move(token);
  }

  finish(): Drawing[] {
    // A cursor that has gone back to the top is there to draw the next frame.
    this.endDrawing(this.drawn.size > 1 && this.column === 0 && this.row <= Math.min(...this.drawn));
    return this.drawings;
  }

  private get row(): number {
    return this.scrolled + this.terminal.buffer.active.cursorY;
  }

  private get column(): number {
    return this.terminal.buffer.active.cursorX;
  }

  private write(data: string): void {
    this.terminal._core.writeSync(data);
  }

  private print(text: string): void {
    const { row, column } = this;
    if (row !== this.openRow) {
      const old = this.rows.get(row) ?? "";
      if (this.drawn.has(row) && old.slice(column, column + text.length).trim() !== "") this.endDrawing(true);
      if (!this.drawn.has(row) && old.slice(0, column).trim() !== "") this.patches = true;
      // The tail of a longer line from the last drawing is nothing that this one printed.
      else if (!this.drawn.has(row) && old !== "") this.write(ERASE_LINE);
    }
    this.write(text);
    this.drawn.add(row);
    this.openRow = row;
    this.readRow();
  }

  private move(token: string): void {
    const from = this.row;
    const feeds = "\n\v\f".includes(token) || token === `${ESC}D` || token === `${ESC}E`;
    if (token === "\n" && this.drawn.size > 0 && !this.drawn.has(from) && !this.patches) this.rows.delete(from);
    if (feeds && from === this.scrolled + ROWS - 1) this.scrolled++;
    this.write(token);
    if (this.row !== from && (feeds || this.row > from)) this.openRow = undefined;
  }

  private clear(token: string): void {
    this.endDrawing(true);
    this.write(token === `${ESC}c` ? RESET : `${ESC}[2J`);
    this.rows.clear();
  }

  private eraseBelow(token: string): void {
    const { row } = this;
    const wipesOwnRow = this.drawn.has(row) && this.column === 0;
    if (wipesOwnRow || [...this.drawn].some((drawn) => drawn > row)) this.endDrawing(true);
    this.write(token);
    for (let below = row + 1; below < this.scrolled + ROWS; below++) this.rows.delete(below);
    this.readRow();
  }

  private eraseLine(token: string): void {
    const wipesText = this.column < (this.rows.get(this.row) ?? "").length || token === ERASE_LINE;
    if (this.drawn.has(this.row) && wipesText && (this.row !== this.openRow || this.column === 0))
      this.endDrawing(true);
    this.write(token);
    this.readRow();
  }

  private readRow(): void {
    const { active } = this.terminal.buffer;
    const text = active.getLine(active.cursorY)?.translateToString(true).trimEnd() ?? "";
    if (text === "") this.rows.delete(this.row);
    else this.rows.set(this.row, text);
  }

  private endDrawing(replaced: boolean): void {
    if (this.drawn.size === 0) return;
    const drawn = [...this.drawn].sort((a, b) => a - b);
    const last = this.patches ? this.scrolled + ROWS : drawn[drawn.length - 1];
    const lines: ScreenLine[] = [];
    for (let row = Math.min(drawn[0], this.scrolled); row <= last; row++) {
      const text = this.rows.get(row);
      if (text !== undefined) lines.push({ text, fresh: this.patches || this.drawn.has(row) });
    }
    this.drawings.push({ lines, replaced, lineOpen: this.openRow === last && this.rows.has(last) });
    this.drawn.clear();
    this.openRow = undefined;
    this.patches = false;
  }
}
