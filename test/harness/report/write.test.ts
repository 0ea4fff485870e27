import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { writeReports } from "../../../harness/report/index.ts";
import { mixedResult } from "../../support/results.ts";

let folder: string;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "autograde-reports-"));
});
afterEach(() => rmSync(folder, { recursive: true }));

const transcripts = () =>
  readdirSync(join(folder, "transcripts"), { recursive: true })
    .filter((path) => path.endsWith(".txt"))
    .sort();

test("writes the reports, and each transcript inside the folder whatever the submission's name", async () => {
  await writeReports(
    folder,
    ["../../up", "A.zip", "a.zip", "con"].map((submission) => mixedResult({ submission })),
  );
  expect(readdirSync(folder).sort()).toEqual([
    "gradebook.csv",
    "junit.xml",
    "report.html",
    "results.json",
    "transcripts",
  ]);
  expect(transcripts()).toEqual(["A.zip", "_._.._up", "_con", "a.zip-2"].map((name) => `${name}/fork.isolates.txt`));
  expect(readFileSync(join(folder, "transcripts/A.zip/fork.isolates.txt"), "utf8")).toBe("$ probe\npanic: kfree\n");
});

test("a second run removes the first one's transcripts, and no file of the user's", async () => {
  await writeReports(folder, [mixedResult({ submission: "old" })]);
  writeFileSync(join(folder, "transcripts/old/mine.txt"), "");
  await writeReports(folder, [mixedResult({ submission: "new" })]);
  expect(transcripts()).toEqual(["new/fork.isolates.txt", "old/mine.txt"]);
});

test("names the file that cannot be written", async () => {
  writeFileSync(join(folder, "file"), "");
  await expect(writeReports(join(folder, "file"), [])).rejects.toThrow(/Cannot write .*results\.json/);
});
