/** Puts lists of files into notes and messages. */

const SHOWN = 5;

/** "a, b and c", or "a, b, c, d, e and 9 more". */
export function listOf(items: Iterable<string>): string {
  const all = [...new Set(items)];
  const parts = all.length > SHOWN + 1 ? [...all.slice(0, SHOWN), `${all.length - SHOWN} more`] : all;
  return parts.length < 2 ? parts.join("") : `${parts.slice(0, -1).join(", ")} and ${parts.at(-1)}`;
}

/** A note that ends in a list, or none when the list is empty. */
export function noteOn(opening: string, items: readonly string[]): string[] {
  return items.length === 0 ? [] : [`${opening}: ${listOf(items)}.`];
}
