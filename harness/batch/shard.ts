/** Splits a class among machines that never talk to each other. */

export interface Shard {
  /** From 1 to `count`. */
  index: number;
  count: number;
}

/** Deals the items out in turn, so every machine must be given the same list in the same order. */
export function inShard<Item>(items: readonly Item[], { index, count }: Shard): Item[] {
  return items.filter((_item, position) => position % count === index - 1);
}
