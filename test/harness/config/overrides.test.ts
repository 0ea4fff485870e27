/** Staff's own verdicts. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { applyOverrides, readOverrides } from "../../../harness/config/overrides.ts";
import { folderWith } from "../../support/command.ts";
import { check, result } from "../../support/results.ts";

const graded = () => [
  result({ top: [check("usage", "review", 0, 6), check("total", "pass", 4, 4)] }, { students: ["09931001"] }),
];
const everyone = [{ name: "OS_P3_9931001_9931002.zip", students: ["09931001"] }];
const entry = (more) => ({ student: 9931001, check: "top/usage", score: 6, reason: "Seen.", ...more });

test.each([
  [{ score: 6 }, "pass", 10],
  [{ score: 0 }, "fail", 4],
  [{ score: 1.5, student: "۰۹۹۳۱۰۰۱" }, "partial", 5.5],
  [{ student: undefined, submission: "OS_P3_9931001_9931002.zip" }, "pass", 10],
])("%j gives %s and a total of %d", (more, status, total) => {
  const { results, problems } = applyOverrides(graded(), [entry(more)], everyone);
  expect([results[0].rubrics[0].checks[0].status, results[0].score, problems]).toEqual([status, total, []]);
});

test("taking an entry away brings back the grader's verdict", () => {
  const { results } = applyOverrides(graded(), [entry()]);
  expect(applyOverrides(results, []).results).toEqual(graded());
});

test.each([
  [[entry({ score: 7 })], "7 is more than the maximum of 6", 4],
  [[entry({ check: "top/usgae" })], "it has no such check", 4],
  [[entry({ student: 1 })], "matches no submission", 4],
  [[entry({ score: 2 }), entry()], "an earlier entry already decides that check", 6],
])("an entry that cannot be applied is reported (%#)", (entries, problem, total) => {
  const { results, problems } = applyOverrides(graded(), entries, everyone);
  expect([problems, results[0].score]).toEqual([[expect.stringContaining(problem)], total]);
});

test("an entry needs a reason", async () => {
  const folder = folderWith({ "o.yaml": "overrides:\n  - { student: 1, check: top/usage, score: 6 }\n" });
  await expect(readOverrides(join(folder, "o.yaml"))).rejects.toThrow(/o\.yaml:2:5: `reason` is missing/);
});
