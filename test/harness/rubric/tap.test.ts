import { expect, test } from "vitest";
import { judgeTap } from "../../../harness/rubric/steps/tap.ts";

const judge = (output) => judgeTap(2, { line: "probe", output });

test.each(["ok 1 - a\nok 2 - b\n1..2\n", "TAP version 13\n1..2\nok\nchatter\nok", "ok 1\r\nok 2\r\n1..2\r\n"])(
  "%j passes",
  (output) => {
    expect(judge(output)).toBeUndefined();
  },
);

test.each([
  ["", 0, "It ended after reporting 0."],
  ["1..0\n", 0, "It ended after reporting 0."],
  ["ok 1\n1..1\n", 0.5, "It ended after reporting 1."],
  ["ok 1\nnot ok 2 - b\n# got 7\n1..2\n", 0.5, "Test 2 (b) failed: got 7"],
  ["ok 1\nnot ok 2 - b\n", 0.5, "Test 2 (b) failed.\nIt did not print the plan 1..2."],
  ["ok 1\nok 2 # SKIP\n1..2\n", 0.5, "Test 2 failed."],
  ["ok 1\nnot ok 2 # TODO\n1..2\n", 0.5, "Test 2 failed."],
  ["ok 1\nok 1\n1..2\n", 0.5, "Test 2 failed."],
  ["ok 1\nBail out! no memory\nok 2\n1..2\n", 0.5, "It gave up: no memory."],
  ["ok 1\nok 2\n", 0, "It did not print the plan 1..2."],
  ["ok 1\nok 2\nok 3\n1..3\n", 0, "reported 3 tests"],
])("%j earns %d", (output, credit, words) => {
  const miss = judge(output);
  expect(miss.credit ?? 0).toBe(credit);
  expect(miss.message).toContain(words);
});
