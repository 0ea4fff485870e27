/** Seeded sizes and patterns, so that a check repeats exactly and a kernel cannot know its figures in advance. */

export class Random {
  private state: number;

  /** `purpose` keeps the numbers of two checks apart. */
  constructor(seed: number, purpose: string) {
    this.state = [...`${seed} ${purpose}`].reduce((hash, letter) => Math.imul(hash, 31) + letter.charCodeAt(0), 0);
  }

  /** A whole number from `low` to `high`, both included. */
  between(low: number, high: number): number {
    return low + Math.floor((this.next() / 2 ** 32) * (high - low + 1));
  }

  pick<T>(items: readonly T[]): T {
    return items[this.between(0, items.length - 1)];
  }

  /** 64 bits with no zero byte, so that a byte that was not copied shows. */
  word(): bigint {
    return (BigInt(this.next()) << 32n) | BigInt(this.next()) | 0x1010_1010_1010_1010n;
  }

  /** A Weyl sequence through an integer hash. */
  private next(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = this.state;
    for (const multiplier of [0x21f0aaad, 0x735a2d97]) mixed = Math.imul(mixed ^ (mixed >>> 16), multiplier);
    return (mixed ^ (mixed >>> 15)) >>> 0;
  }
}
