/** Runs a `top` until it has shown one whole frame. It is left running: the next reset stops it, however it refreshes. */
import { type Guest, GuestFailure, SYSCALL, type SystemCall } from "../../../harness/index.ts";
import { type Frame, readFrame, readOwnOutput, renderScreen, substance } from "./reader/index.ts";
import type { Stage, Started } from "./stage.ts";

export interface Capture {
  command: Started;
  frame?: Frame;
  /** The frame's text, or all that was shown when there is no frame. */
  screen: string;
  /** What ended the run early. */
  failure?: GuestFailure;
}

/** In guest seconds. Some sleep before their first frame, or count to a billion or two. */
const PATIENCE = 90;
/** For one that neither computes nor sleeps. */
const PATIENCE_IN_KERNEL = 5;
/** How long a `top` that has shown a frame must be silent before what it lacks is taken to be missing. */
const SILENCE = 1.5;
const SILENCE_ASLEEP = 10;
/** For one that has ended with no frame, since it may have asked the kernel to draw on the clock's ticks. */
const AFTERMATH = 3;
/** Output is read after each slice. A frame takes a few milliseconds, and a timer tick is 10 or 100. */
const SLICE = 0.02;
/** A slice ends early after so much output, which is a few frames of a `top` that never pauses. */
const SLICE_BYTES = 2048;
/** Slices grow with the output, so that a scheduler that floods the console does not have it read too often. */
const LARGEST_SLICE_BYTES = 64 * 1024;
const MOST_OWN_BYTES = 64 * 1024;
const MOST_CONSOLE_BYTES = 2 ** 20;
const PAUSES: number[] = [SYSCALL.sleep, SYSCALL.wait, SYSCALL.read];
/** What a `top` gets that asks a question first, such as how often to refresh. */
const ANSWER = "1\n";

/** `enough` ends the run early, for a caller that is not after the frame. */
export function captureTop({ guest, start }: Stage, line: string, enough = (): boolean => false): Capture {
  const watch = new FrameWatch(guest, start(line));
  let failure: GuestFailure | undefined;
  try {
    watch.awaitFrame(enough);
  } catch (error) {
    if (!(error instanceof GuestFailure)) throw error;
    failure = error;
  }
  const { command } = watch;
  const frame = watch.read();
  const screen = frame?.text ?? renderScreen(command.output.trim() === "" ? watch.console : command.output);
  return { command, frame, screen, failure };
}

/** Whether there is nothing more that a check could want of the frame. */
export function showsEverything(frame: Frame | undefined): boolean {
  if (!frame?.figures.total) return false;
  return Object.keys(frame.figures).length > 1 && frame.rows.some(({ memory }) => memory);
}

class FrameWatch {
  private readonly firstByte: number;
  private readonly firstCharacter: number;
  private readUpTo: number;
  private output = "";
  private ownFrame: Frame | undefined;
  private consoleFrame: Frame | undefined;

  constructor(
    private readonly guest: Guest,
    readonly command: Started,
  ) {
    this.firstByte = this.readUpTo = guest.consoleBytes;
    this.firstCharacter = guest.console.length;
  }

  /** Unlike the command's own, it goes on past the prompt. */
  get console(): string {
    return this.guest.console.slice(this.firstCharacter);
  }

  /** What the processes wrote is free of the kernel's messages, but the kernel may print the report, or a part of it. */
  read(): Frame | undefined {
    const { output } = this.command;
    if (output !== this.output) this.ownFrame = readOwnOutput(output);
    this.output = output;
    if (this.guest.consoleBytes > this.readUpTo && !showsEverything(this.ownFrame)) {
      this.consoleFrame = readFrame(this.console) ?? this.consoleFrame;
    }
    this.readUpTo = this.guest.consoleBytes;
    const { ownFrame, consoleFrame } = this;
    return !showsEverything(ownFrame) && substance(consoleFrame) > substance(ownFrame) ? consoleFrame : ownFrame;
  }

  awaitFrame(enough: () => boolean): void {
    const { guest, command } = this;
    const start = guest.seconds;
    let [changedAt, activeAt] = [start, start];
    let shown: Frame | undefined;
    let answered = false;

    while (guest.seconds - start < PATIENCE && this.output.length < MOST_OWN_BYTES) {
      const printed = this.readUpTo - this.firstByte;
      if (printed > MOST_CONSOLE_BYTES) return;
      const until = this.readUpTo + Math.min(Math.max(printed, SLICE_BYTES), LARGEST_SLICE_BYTES);
      const seconds = Math.max(SLICE, (guest.seconds - changedAt) / 4);
      // The console may still owe what the processes have written.
      const wasOver = this.isOver();
      const wasPaused = this.isPaused();
      const stops = (): boolean => (wasPaused ? !wasOver && this.isOver() : this.isPaused());
      guest.hurry(seconds, () => stops() || guest.consoleBytes >= until || enough());
      if (enough()) return;
      const frame = this.read();
      if (frame?.closed || (frame === this.ownFrame && this.isPaused() && this.hasAll(frame))) return;
      if (wasOver && !(frame || (command.executed && guest.seconds - activeAt < AFTERMATH))) return;

      if (contentOf(frame) !== contentOf(shown)) changedAt = guest.seconds;
      else if (frame && this.isWhole(frame, guest.seconds - changedAt)) return;
      shown = frame;

      if (this.isOver()) continue;
      const calls = this.calls();
      if (calls.some((call) => call === undefined || call.number === SYSCALL.sleep)) activeAt = guest.seconds;
      else if (!frame && !answered && calls.some((call) => call?.number === SYSCALL.read && call.args[0] === 0n)) {
        guest.type(ANSWER);
        answered = true;
      } else if (!frame && guest.seconds - activeAt > PATIENCE_IN_KERNEL) {
        // This throws, and says where each hart is.
        guest.waitFor(`\`${command.line}\` to show its figures`, () => this.isOver(), PATIENCE_IN_KERNEL);
      }
    }
  }

  /** A `top` that draws from a child may leave the shell at its prompt. */
  private isOver(): boolean {
    return this.command.finished && this.command.processes.every(({ end }) => end);
  }

  /** The call that each living process is in. */
  private calls(): (SystemCall | undefined)[] {
    return this.command.processes.flatMap(({ call, end }) => (end ? [] : [call]));
  }

  /** Whether it has begun, and none of its processes is at work. */
  private isPaused(): boolean {
    const { executed, finished, processes } = this.command;
    return (executed || finished) && processes.every(({ call, end }) => end || PAUSES.includes(call?.number ?? 0));
  }

  private hasAll(frame: Frame | undefined): boolean {
    const living = this.guest.processes.filter(({ end }) => !end);
    return showsEverything(frame) && (frame?.rows.length ?? 0) >= living.length;
  }

  private isWhole(frame: Frame, silence: number): boolean {
    const sleeps = this.calls().some((call) => call?.number === SYSCALL.sleep);
    return silence >= (sleeps ? SILENCE_ASLEEP : SILENCE) || (silence >= SLICE && this.hasAll(frame));
  }
}

function contentOf(frame: Frame | undefined): string {
  return JSON.stringify([frame?.figures, frame?.rows]);
}
