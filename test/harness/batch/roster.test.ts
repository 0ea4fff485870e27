/** Duplicates and shards. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { duplicateNotes, flagDuplicates } from "../../../harness/batch/roster.ts";
import { inShard } from "../../../harness/batch/shard.ts";

test("both sides of each clash are flagged, and nobody else", () => {
  const notes = duplicateNotes([
    { name: "a", students: ["1", "2"] },
    { name: "a again", students: ["2", "1"] },
    { name: "b", students: ["3", "4"] },
    { name: "c", students: ["4"] },
    { name: "d", students: [], uploader: "77" },
    { name: "e", students: [], uploader: "77" },
    { name: "f", students: [] },
    { name: "g", students: [] },
  ]);
  expect(Object.fromEntries(notes)).toEqual({
    a: ["Duplicate: the same group also sent a again."],
    "a again": ["Duplicate: the same group also sent a."],
    b: ["Duplicate: 4 is also in another group, c."],
    c: ["Duplicate: 4 is also in another group, b."],
    d: ["Duplicate: the same account also uploaded e."],
    e: ["Duplicate: the same account also uploaded d."],
  });
});

test("students who are known only from inside an archive are flagged too, and only once", () => {
  const everyone = [
    { name: "final.zip", students: [] },
    { name: "named.zip", students: ["1", "2"] },
  ];
  const results = everyone.map(({ name }) => ({ submission: name, students: ["1", "2"], notes: ["A note."] }));
  expect(flagDuplicates(flagDuplicates(results, everyone), everyone).map(({ notes }) => notes)).toEqual([
    ["A note.", "Duplicate: the same group also sent named.zip."],
    ["A note.", "Duplicate: the same group also sent final.zip."],
  ]);
});

test("shards hold each item once, and differ in size by one at most", () => {
  const property = fc.property(fc.nat(50), fc.integer({ min: 1, max: 12 }), (length, count) => {
    const items = Array.from({ length }, (_, index) => index);
    const shards = Array.from({ length: count }, (_, index) => inShard(items, { index: index + 1, count }));
    expect(shards.flat().sort((a, b) => a - b)).toEqual(items);
    const sizes = shards.map((shard) => shard.length);
    expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
  });
  fc.assert(property, { seed: 1 });
});
