/** The diff that reports show. */
import { applyPatch } from "diff";
import { expect, test } from "vitest";
import { submissionDiff } from "../../../harness/submission/index.ts";

const treeOf = (files) => new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]));
const diffOf = (before, after) => submissionDiff({ base: { tree: treeOf(before) }, tree: treeOf(after) });

test("it holds what changed, and turns the base's file into the student's", () => {
  const diff = diffOf({ "a.c": "one\ntwo\n", "same.c": "" }, { "a.c": "one\nthree\n", "same.c": "" });
  expect(diff).not.toContain("same.c");
  expect(applyPatch("one\ntwo\n", diff)).toBe("one\nthree\n");
});

test("what is too much to show is cut, and says so", () => {
  expect(diffOf({}, { "a.c": "\n".repeat(2001) })).toBe("--- a/a.c\n+++ b/a.c\n[More than 2000 lines differ.]\n");
  const long = diffOf({}, { "a.c": `${"x".repeat(999)}\n`.repeat(1000), "b.c": "b\n" });
  expect(long.length).toBeLessThan(200_100);
  expect(long).toMatch(/x\n\[The diff is cut here, in file 1 of 2\.\]\n$/);
});
