import { expect, test } from "vitest";
import { isStudentsProgram } from "../../../rubrics/os-p3/added-programs.ts";

const treeOf = (files) => new Map(Object.entries(files).map(([path, text]) => [path, Buffer.from(text)]));
const TEST = "sbrk(n); fork();";

test.each([
  ["a new program", "mine", undefined, "", true],
  ["a starter program", "cowtest", TEST, TEST, false],
  ["an edited starter test", "cowtest", TEST, `${TEST} exit(0);`, false],
  ["a starter program made into the test", "forktest", "fork();", TEST, true],
])("against a base, %s", (_, name, before, after, expected) => {
  const path = `user/${name}.c`;
  const submission = { tree: treeOf({ [path]: after }), base: { tree: treeOf(before ? { [path]: before } : {}) } };
  expect(isStudentsProgram({ name, sources: [path] }, submission)).toBe(expected);
});

test.each([
  ["usertests", {}, false],
  ["cowtest", {}, true],
  ["cowtest", { "conf/lab.mk": "LAB=cow\n" }, true],
  ["alloctest", { "conf/lab.mk": "LAB=cow\n" }, false],
  ["mine", { "conf/lab.mk": "LAB=cow\n" }, true],
])("without a base, %s beside %j", (name, files, expected) => {
  expect(isStudentsProgram({ name, sources: [] }, { tree: treeOf(files) })).toBe(expected);
});
