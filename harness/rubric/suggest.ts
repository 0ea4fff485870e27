/** Helps with a name that is not known. */
import { diffChars } from "diff";

/** A sentence, with a space before it, that offers the nearest known name, or else all of them. */
export function didYouMean(given: string, known: readonly string[]): string {
  if (known.length === 0) return "";
  const [nearest] = known
    .map((name) => ({ name, distance: name.endsWith(`/${given}`) ? 0 : editDistance(given, name) }))
    .sort((a, b) => a.distance - b.distance);
  const isClose = nearest.distance <= Math.max(2, given.length / 3);
  return isClose ? ` Did you mean \`${nearest.name}\`?` : ` Choose from: ${known.join(", ")}.`;
}

function editDistance(from: string, to: string): number {
  return diffChars(from, to, { ignoreCase: true })
    .filter((change) => change.added || change.removed)
    .reduce((total, change) => total + change.count, 0);
}
