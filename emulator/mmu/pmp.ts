/**
 * Physical memory protection, with 16 entries and a grain of 4 bytes. A value never changes: a write gives a new one.
 *
 * Until an entry is switched on, everything is allowed, because kernels before 2021 set up none.
 */
import { Access } from "../cpu/privileged.ts";

export const PMP_ENTRIES = 16;

const ALL = Access.read | Access.write | Access.execute;
const Mode = { OFF: 0, TOR: 1 << 3, NA4: 2 << 3, NAPOT: 3 << 3, MASK: 3 << 3 } as const;
const LOCKED = 0x80;
const ADDRESS_MASK = (1n << 54n) - 1n;

interface Rule {
  start: number;
  end: number;
  settings: number;
}

export class Pmp {
  static readonly UNCONFIGURED = new Pmp(
    new Array<number>(PMP_ENTRIES).fill(0),
    new Array<bigint>(PMP_ENTRIES).fill(0n),
  );

  /** Equal for two values that allow the same, so that harts can share address spaces. */
  readonly key: string;
  private readonly rules: readonly Rule[];

  private constructor(
    private readonly settings: readonly number[],
    private readonly addresses: readonly bigint[],
  ) {
    this.rules = settings.flatMap((entry, index) => (entry & Mode.MASK ? [this.ruleAt(index)] : []));
    this.key = this.rules.map(({ start, end, settings }) => `${start},${end},${settings}`).join(";");
  }

  address(index: number): bigint {
    return this.addresses[index];
  }

  /** The `pmpcfg` register that starts with this entry. */
  configuration(first: number): bigint {
    return this.settings.slice(first, first + 8).reduceRight((value, entry) => (value << 8n) | BigInt(entry), 0n);
  }

  withAddress(index: number, value: bigint): Pmp {
    const above = this.settings[index + 1] ?? 0;
    if (this.settings[index] & LOCKED || (above & LOCKED && (above & Mode.MASK) === Mode.TOR)) return this;
    return new Pmp(this.settings, this.addresses.with(index, value & ADDRESS_MASK));
  }

  withConfiguration(first: number, value: bigint): Pmp {
    const settings = this.settings.map((old, index) => {
      if (index < first || index >= first + 8 || old & LOCKED) return old;
      const entry = Number((value >> BigInt(8 * (index - first))) & 0xffn) & (LOCKED | Mode.MASK | ALL);
      return entry & Access.read ? entry : entry & ~Access.write;
    });
    return new Pmp(settings, this.addresses);
  }

  /** The kinds of `Access` allowed to the whole of a range. One that the first matching entry only partly covers has none. */
  rights(address: number, size: number, machineMode: boolean): number {
    for (const { start, end, settings } of this.rules) {
      if (address >= end || address + size <= start || start >= end) continue;
      if (address < start || address + size > end) return 0;
      return machineMode && !(settings & LOCKED) ? ALL : settings & ALL;
    }
    return machineMode || this.rules.length === 0 ? ALL : 0;
  }

  private ruleAt(index: number): Rule {
    const settings = this.settings[index];
    const address = this.addresses[index];
    const rule = (start: bigint, end: bigint): Rule => ({ start: Number(start) * 4, end: Number(end) * 4, settings });
    if ((settings & Mode.MASK) === Mode.TOR) return rule(this.addresses[index - 1] ?? 0n, address);
    const within = (settings & Mode.MASK) === Mode.NA4 ? 0n : address ^ (address + 1n);
    return rule(address & ~within, (address | within) + 1n);
  }
}
