/** Runs a `top` until it has shown one whole frame. It is left running: the next reset stops it, however it refreshes. */
import { type Command, type Guest, GuestFailure } from "../../../harness/index.ts";
import { type Frame, readFrame, readOwnOutput, renderScreen, substance } from "./reader/index.ts";

export interface Capture {
  command: Command;
  frame?: Frame;
  /** The frame's text, or all that was shown when there is no frame. */
  screen: string;
  /** What ended the run early. */
  failure?: GuestFailure;
}

/** In guest seconds. Some sleep, or count in a loop, before their first frame. */
const PATIENCE = 15;
/** How long a `top` that has printed something must be silent before what it lacks is taken to be missing. */
const SILENCE = 1.5;
/** Output is read after each slice. A frame takes a few milliseconds, and a timer tick is 10 or 100. */
const SLICE = 0.02;
/** A slice ends early after so much output, which is a few frames of a `top` that never pauses. */
const SLICE_BYTES = 2048;
const MOST_BYTES = 64 * 1024;

export function captureTop(guest: Guest, line: string): Capture {
  const command = guest.start(line);
  try {
    awaitFrame(guest, command);
  } catch (error) {
    if (!(error instanceof GuestFailure)) throw error;
    return { ...readCommand(command), failure: error };
  }
  return readCommand(command);
}

/** Whether there is nothing more that a check could want of the frame. */
export function showsEverything(frame: Frame | undefined): boolean {
  if (!frame?.figures.total) return false;
  return Object.keys(frame.figures).length > 1 && frame.rows.some(({ memory }) => memory);
}

function awaitFrame(guest: Guest, command: Command): void {
  const start = { seconds: guest.seconds, bytes: guest.consoleBytes };
  let shown: Frame | undefined;
  let changedAt = start.seconds;
  let readBytes = start.bytes;
  // A `top` that draws from a child may leave the shell at its prompt.
  const over = (): boolean => command.finished && command.processes.every(({ end }) => end);

  while (guest.seconds - start.seconds < PATIENCE && readBytes - start.bytes < MOST_BYTES) {
    guest.hurry(SLICE, () => over() || guest.consoleBytes - readBytes >= SLICE_BYTES);
    if (over() && (command.output !== "" || guest.consoleBytes === readBytes)) return;
    const frame = guest.consoleBytes === readBytes ? shown : readCommand(command).frame;
    readBytes = guest.consoleBytes;
    if (frame?.closed) return;
    if (JSON.stringify([frame?.figures, frame?.rows]) !== JSON.stringify([shown?.figures, shown?.rows])) {
      changedAt = guest.seconds;
    } else if (frame) {
      const listsAll = frame.rows.length >= guest.processes.filter(({ end }) => !end).length;
      const silent = guest.seconds - changedAt;
      if (silent >= SILENCE || (silent >= SLICE && listsAll && showsEverything(frame))) return;
    }
    shown = frame;
  }
  // This says where each hart is stuck.
  if (!shown && !over() && command.output === "") guest.waitFor(`\`${command.line}\` to print`, over, SLICE);
}

/** What the processes wrote is free of the kernel's messages, but the kernel may print the report, or a part of it. */
function readCommand(command: Command): Capture {
  const { output } = command;
  let frame = readOwnOutput(output);
  if (!showsEverything(frame)) {
    const onConsole = readFrame(command.console);
    if (substance(onConsole) > substance(frame)) frame = onConsole;
  }
  return { command, frame, screen: frame?.text ?? renderScreen(output.trim() === "" ? command.console : output) };
}
