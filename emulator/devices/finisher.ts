/** SiFive's test finisher, with which a guest ends the run. The low half of the word is a command, the high half a code. */
import type { Device } from "./device.ts";

export const FINISHER_SIZE = 0x1000;

const Command = { FAIL: 0x3333, PASS: 0x5555, RESET: 0x7777 } as const;

export class Finisher implements Device<undefined> {
  /** A request to reset finishes with code 0, as under QEMU's `-no-reboot`. */
  constructor(private readonly finish: (code: number) => void) {}

  read(_offset: number, _size: number): number {
    return 0;
  }

  write(offset: number, size: number, value: number): void {
    if (offset !== 0 || size < 2) return;
    const command = value & 0xffff;
    if (command === Command.FAIL) this.finish(size === 4 ? value >>> 16 : 0);
    else if (command === Command.PASS || command === Command.RESET) this.finish(0);
  }

  save(): undefined {
    return undefined;
  }

  restore(_state: undefined): void {}
}
