/** Splits a class among machines that never talk to each other. */
import { join } from "node:path";
import { writeAtomically } from "../write-file.ts";
import type { Entry } from "./roster.ts";

export interface Shard {
  /** From 1 to `count`. */
  index: number;
  count: number;
}

/** Lists the whole class beside a shard's results, so that `merge` can tell who is missing. */
export const ROSTER_FILE = "class.json";
export const ROSTER_VERSION = 1;

/** Deals the items out in turn, so every machine must be given the same list in the same order. */
export function inShard<Item>(items: readonly Item[], { index, count }: Shard): Item[] {
  return items.filter((_item, position) => position % count === index - 1);
}

export async function writeRoster(out: string, entries: readonly Entry[]): Promise<void> {
  const submissions = entries.map(({ name, students, uploader }) => ({ name, students, uploader }));
  await writeAtomically(
    join(out, ROSTER_FILE),
    `${JSON.stringify({ version: ROSTER_VERSION, submissions }, null, 2)}\n`,
  );
}
