/**
 * The Goldfish real-time clock, without its alarm: nanoseconds since 1970, in two words.
 *
 * It starts at a fixed date and follows the machine's clock, so that a run can be repeated.
 */
import type { Device } from "./device.ts";

export const RTC_SIZE = 0x24;

const Register = { TIME_LOW: 0, TIME_HIGH: 4 } as const;
const START = BigInt(Date.UTC(2025, 0, 1)) * 1_000_000n;

export interface RtcState {
  /** The time less the machine's clock. */
  skew: bigint;
  /** Reading the low word holds the high one, so that the two belong together. */
  high: number;
}

export class Rtc implements Device<RtcState> {
  private state: RtcState = { skew: START, high: 0 };

  /** `now` is the machine's clock in nanoseconds. */
  constructor(private readonly now: () => bigint) {}

  read(offset: number, size: number): number {
    if (size !== 4) return 0;
    if (offset !== Register.TIME_LOW) return offset === Register.TIME_HIGH ? this.state.high : 0;
    const time = this.now() + this.state.skew;
    this.state.high = wordOf(time, 32n);
    return wordOf(time, 0n);
  }

  write(offset: number, size: number, value: number): void {
    if (size !== 4 || (offset !== Register.TIME_LOW && offset !== Register.TIME_HIGH)) return;
    const shift = BigInt(8 * offset);
    this.state.skew += BigInt((value >>> 0) - wordOf(this.now() + this.state.skew, shift)) << shift;
  }

  save(): RtcState {
    return { ...this.state };
  }

  restore(state: RtcState): void {
    this.state = { ...state };
  }
}

function wordOf(time: bigint, shift: bigint): number {
  return Number(BigInt.asUintN(32, time >> shift));
}
