/**
 * The core-local interruptor: `msip`, `mtimecmp` and `mtime` (RISC-V ACLINT specification, in SiFive's layout).
 *
 * It keeps no time and drives no wire. The machine asks it for each hart's deadline, and MTIP is set for as long as
 * the machine's clock is at or past that.
 */
import type { Device } from "./device.ts";

export const CLINT_SIZE = 0xc000;

const MTIMECMP = 0x4000;
const MTIME = 0xbff8;
const LOW_WORD = 0xffff_ffffn;

export interface ClintState {
  msip: boolean[];
  mtimecmp: bigint[];
  /** `mtime` less the machine's clock. Zero until the guest writes `mtime`. */
  skew: bigint;
}

export class Clint implements Device<ClintState> {
  private state: ClintState;
  private deadlines: number[] = [];

  /**
   * `now` is the machine's clock in whole ticks of `mtime`. `changed` is called after a write that may have moved
   * a hart's deadline or its software interrupt, but not by `restore`.
   */
  constructor(
    harts: number,
    private readonly now: () => number,
    private readonly changed: (hart: number) => void,
  ) {
    this.state = { msip: new Array<boolean>(harts).fill(false), mtimecmp: new Array<bigint>(harts).fill(0n), skew: 0n };
    this.findDeadlines();
  }

  /** `mtime`, which is also what the `time` register shows. */
  time(): bigint {
    return BigInt.asUintN(64, BigInt(this.now()) + this.state.skew);
  }

  /** The reading of `now` from which the hart's MTIP is set; Infinity if it is out of reach. Zero at reset. */
  deadline(hart: number): number {
    return this.deadlines[hart];
  }

  /** The same for any other comparator against `mtime`, such as `stimecmp`. */
  deadlineOf(compare: bigint): number {
    const ticks = Number(compare - this.state.skew);
    return ticks > Number.MAX_SAFE_INTEGER ? Infinity : Math.max(ticks, 0);
  }

  /** The hart's MSIP. */
  softwareInterrupt(hart: number): boolean {
    return this.state.msip[hart];
  }

  read(offset: number, size: number): number {
    if (size !== 4 || offset % 4 !== 0) return 0;
    if (offset < MTIMECMP) return Number(this.state.msip[offset / 4] ?? false);
    const register = offset >= MTIME ? this.time() : (this.state.mtimecmp[(offset - MTIMECMP) >> 3] ?? 0n);
    return Number(offset % 8 === 0 ? register & LOW_WORD : register >> 32n);
  }

  write(offset: number, size: number, value: number): void {
    if (size !== 4 || offset % 4 !== 0) return;
    const { msip, mtimecmp } = this.state;
    if (offset >= MTIME) {
      this.state.skew = withWord(this.time(), offset, value) - BigInt(this.now());
      this.findDeadlines();
      for (const hart of msip.keys()) this.changed(hart);
      return;
    }
    const hart = offset < MTIMECMP ? offset / 4 : (offset - MTIMECMP) >> 3;
    if (hart >= msip.length) return;
    if (offset < MTIMECMP) {
      msip[hart] = (value & 1) === 1;
    } else {
      mtimecmp[hart] = withWord(mtimecmp[hart], offset, value);
      this.deadlines[hart] = this.deadlineOf(mtimecmp[hart]);
    }
    this.changed(hart);
  }

  save(): ClintState {
    return copy(this.state);
  }

  restore(state: ClintState): void {
    this.state = copy(state);
    this.findDeadlines();
  }

  private findDeadlines(): void {
    this.deadlines = this.state.mtimecmp.map((compare) => this.deadlineOf(compare));
  }
}

function withWord(register: bigint, offset: number, value: number): bigint {
  const word = BigInt(value >>> 0);
  return offset % 8 === 0 ? (register & ~LOW_WORD) | word : (register & LOW_WORD) | (word << 32n);
}

function copy({ msip, mtimecmp, skew }: ClintState): ClintState {
  return { msip: [...msip], mtimecmp: [...mtimecmp], skew };
}
