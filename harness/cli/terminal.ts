/** The two streams. Standard output carries the chosen format alone; all else goes to standard error. */
import { defuseCommands, oneLine, printable } from "../report/plain-text.ts";

const DEFAULT_WIDTH = 100;

let statusShown = false;

export function print(text: string): void {
  clearStatus();
  process.stdout.write(text);
}

/** Writes a line to standard error. It may quote a submission, so it can drive neither a terminal nor a CI runner. */
export function say(message: string): void {
  clearStatus();
  process.stderr.write(`${defuseCommands(printable(message))}\n`);
}

export function warn(message: string): void {
  say(`warning: ${message}`);
}

/** Whether standard error is a terminal that can rewrite a line. */
export function hasStatusLine(): boolean {
  return process.stderr.isTTY === true && process.env.TERM !== "dumb";
}

/** Shows a line that the next output replaces, where the terminal allows. */
export function showStatus(message: string): void {
  if (!hasStatusLine()) return;
  const line = [...oneLine(message)].slice(0, (process.stderr.columns || DEFAULT_WIDTH) - 1);
  process.stderr.write(`\r${line.join("")}\x1b[K`);
  statusShown = true;
}

export function clearStatus(): void {
  if (statusShown) process.stderr.write("\r\x1b[K");
  statusShown = false;
}

/** Clears what a terminal shows, and keeps its scroll-back. */
export function clearScreen(): void {
  if (process.stdout.isTTY && hasStatusLine()) print("\x1b[2J\x1b[H");
}

/** Resolves once the system has taken all that was written, so that exiting cuts nothing off. */
export async function flush(): Promise<void> {
  clearStatus();
  await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
}

export function outputStyle(): { colour: boolean; width: number } {
  return {
    colour: wantsColour(process.env, process.stdout.isTTY === true),
    width: process.stdout.columns || DEFAULT_WIDTH,
  };
}

/** As in Node itself, FORCE_COLOR wins over NO_COLOR, and both win over the terminal. */
export function wantsColour(env: NodeJS.ProcessEnv, isTerminal: boolean): boolean {
  if (env.FORCE_COLOR) return env.FORCE_COLOR !== "0" && env.FORCE_COLOR !== "false";
  return !env.NO_COLOR && isTerminal && env.TERM !== "dumb";
}
