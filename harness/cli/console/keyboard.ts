/** Standard input as the guest's keyboard. A terminal is put in raw mode, and Ctrl-A is its escape key, as in QEMU. */

const CTRL_A = 0x01;
const LEAVE_KEYS = [..."xX"].map((key) => key.charCodeAt(0));

export class Keyboard {
  readonly isTerminal = process.stdin.isTTY === true;
  /** No more input will come. */
  ended = false;
  /** The user pressed Ctrl-A x, or the terminal is gone. */
  left = false;
  private escaped = false;
  private wake = (): void => {};

  constructor(private readonly deliver: (bytes: Uint8Array) => void) {
    if (this.isTerminal) process.stdin.setRawMode(true);
    process.stdin.on("data", this.receive).on("end", this.end).on("error", this.end).resume();
  }

  /** Resolves at the next input or its end, or after that many milliseconds. */
  wait(milliseconds?: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = milliseconds === undefined ? undefined : setTimeout(resolve, milliseconds);
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  /** Leaves input in its pipe for now, so that an endless supply cannot fill our memory. */
  hold(holding: boolean): void {
    if (holding) process.stdin.pause();
    else process.stdin.resume();
  }

  close(): void {
    if (this.isTerminal && !this.ended) process.stdin.setRawMode(false);
    process.stdin.off("data", this.receive).off("end", this.end).off("error", this.end).pause();
  }

  private readonly receive = (chunk: Buffer): void => {
    const bytes = this.isTerminal ? chunk.filter((key) => this.isForGuest(key)) : chunk;
    if (bytes.length > 0) this.deliver(bytes);
    this.wake();
  };

  private readonly end = (): void => {
    this.ended = true;
    this.left ||= this.isTerminal;
    this.wake();
  };

  /** After Ctrl-A, x leaves and any other key is sent, Ctrl-A too. */
  private isForGuest(key: number): boolean {
    const { escaped } = this;
    this.escaped = !escaped && key === CTRL_A;
    this.left ||= escaped && LEAVE_KEYS.includes(key);
    return !this.escaped && !this.left;
  }
}
