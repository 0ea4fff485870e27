/** What `merge` refuses, and what it warns of. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { mergeRuns } from "../../../harness/batch/merge.ts";
import { folderWith } from "../../support/command.ts";
import { check, result } from "../../support/results.ts";

const run = (more = {}, score = 1) =>
  JSON.stringify({ schema: 1, results: [result({ fork: [check("shares", "partial", score, 4)] }, more)] });

function merge(...documents) {
  const folder = folderWith(Object.fromEntries(documents.map((text, index) => [`${index}.json`, text])));
  return mergeRuns(documents.map((_text, index) => join(folder, `${index}.json`)));
}

test("the same result twice counts once, whatever its timing or its file's encoding", async () => {
  const redirectedByPowerShell = Buffer.from(`\ufeff${run({ timing: { read: 2 } })}`, "utf16le");
  const { results, warnings } = await merge(run({ timing: { read: 1 } }), redirectedByPowerShell);
  expect([results.map(({ score }) => score), warnings]).toEqual([[1], []]);
});

test("runs with other seeds are merged, with a warning", async () => {
  const { results, warnings } = await merge(run(), run({ submission: "A.zip", seed: 2 }));
  expect(results.map(({ submission }) => submission)).toEqual(["A.zip", "OS_P3_9931001_9931002.zip"]);
  expect(warnings).toEqual(["The runs differ in their seed: 1; 2."]);
});

test.each([
  ["two results for one submission", run({}, 2), /hold different results for OS_P3_9931001_9931002.zip/],
  ["another assignment", run({ submission: "b.zip", assignment: "mit-cow" }), /differ in their assignment/],
  ["a file that is cut short", run().slice(0, 40), /1\.json is not JSON/],
  ["a later schema", '{"schema":2,"results":[]}', /that this version can read \(schema: /],
  ["a result without a score", run().replace('"score":1,', ""), /results\.0\.score: /],
])("%s is refused", async (_name, second, message) => {
  await expect(merge(run(), second)).rejects.toMatchObject({
    name: "SetupError",
    message: expect.stringMatching(message),
  });
});
