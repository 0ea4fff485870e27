/**
 * Holds input back until the guest has room for it.
 *
 * xv6 empties the UART into a small line buffer and drops what does not fit, so input that arrives in bulk is typed
 * a line at a time, each when a process asks for one. A program on the bare machine gets everything at once.
 */
import { type Emulator, INSTRUCTIONS_PER_SECOND } from "../../../emulator/index.ts";
import type { Activity } from "./activity.ts";

const LINE_BUFFER = 128;
/** A line that nobody has asked for in this long is typed if it fits: it may be the key that stops the program. */
const PATIENCE = 30 * INSTRUCTIONS_PER_SECOND;
const CTRL_D = 0x04;
const LINE_ENDS = [0x0a, 0x0d, CTRL_D];
const SPACE = 0x20;

export class TypeAhead {
  private held: Uint8Array = new Uint8Array(0);
  /** Bytes typed since the guest was last seen to have read everything. */
  private unread = 0;
  /** When the next line is typed unasked. */
  private due = Infinity;

  constructor(
    private readonly machine: Emulator,
    private readonly activity: Activity,
  ) {}

  /** How many bytes are held. */
  get length(): number {
    return this.held.length;
  }

  add(bytes: Uint8Array): void {
    const { hasRead } = this.activity;
    // Ctrl-C and its like must get through whatever is stuck ahead of them.
    const isControlKey = bytes.length === 1 && bytes[0] < SPACE && !LINE_ENDS.includes(bytes[0]);
    if (isControlKey && hasRead && (this.length > 0 || this.unread >= LINE_BUFFER)) {
      this.machine.type(bytes);
      return;
    }
    // Whoever sends input to a guest that is up, with none waiting, has chosen the moment.
    if (this.length === 0) this.due = this.machine.now + (hasRead ? 0 : PATIENCE);
    this.held = Buffer.concat([this.held, bytes]);
  }

  /** Types what is due, and says whether there was any. `stalled` is whether the guest can go on only with input. */
  feed(stalled: boolean): boolean {
    const { activity, machine } = this;
    if (this.length === 0) return false;
    if (!activity.takesSystemCalls) return this.type(this.held.length);
    const asked = stalled || activity.wantsInput || activity.restsUnasked;
    if (asked) this.unread = 0;
    else if (machine.now < this.due) return false;
    const room = this.held.subarray(0, Math.max(LINE_BUFFER - this.unread, 0));
    const end = room.findIndex((byte) => LINE_ENDS.includes(byte));
    return this.type(end < 0 ? room.length : end + 1);
  }

  private type(count: number): boolean {
    if (count === 0) return false;
    this.machine.type(this.held.subarray(0, count));
    this.unread += count;
    if (this.unread >= LINE_BUFFER || LINE_ENDS.includes(this.held[count - 1])) this.activity.noteLine();
    this.held = this.held.subarray(count);
    this.due = this.machine.now + PATIENCE;
    return true;
  }
}
