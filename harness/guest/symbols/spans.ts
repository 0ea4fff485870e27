/** Finds the item that covers an address, among items that may nest. */

export interface Span {
  start: number;
  /** Exclusive. */
  end: number;
}

/** How far back a search looks for an outer span. It bounds the cost when a hostile file overlaps everything. */
const MAX_NESTED = 64;

export class Spans<T extends Span> {
  private readonly items: T[];

  /** Of two that start together, the one given later is preferred. */
  constructor(items: T[]) {
    this.items = items.toSorted((a, b) => a.start - b.start);
  }

  /** The covering span that starts last. */
  at(address: number): T | undefined {
    let low = 0;
    let high = this.items.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.items[middle].start <= address) low = middle + 1;
      else high = middle;
    }
    for (let index = low - 1; index >= Math.max(0, low - MAX_NESTED); index--) {
      if (address < this.items[index].end) return this.items[index];
    }
    return undefined;
  }
}
