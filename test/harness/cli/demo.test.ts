/** `autograde demo`, which is also a small class graded on real kernels. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { autograde, autogradeJson, folderWith, withoutTiming } from "../../support/command.ts";

const ONLY = ["--only", "cow-fork/shares-frames,memory-accounting/refcount-lock,top/memory-usage"];

const failures = ({ rubrics }) =>
  rubrics.flatMap(({ checks }) => checks.filter(({ status }) => status !== "pass").map(({ id }) => id));

test("each example fails what it should, and grades and transcripts are the same for any --jobs", async () => {
  const cwd = folderWith();
  const demo = await autograde(["demo", ...ONLY, "--jobs", "2", "--out", "out"], { cwd });
  expect(demo.exitCode, demo.stderr).toBe(0);
  expect(demo.stdout).toMatch(/Fix first: cow-fork\/shares-frames.*\n5 submissions\. 5 final/s);
  const { results } = JSON.parse(readFileSync(join(cwd, "out/results.json"), "utf8"));
  expect(results.map(failures)).toEqual([[], [], ["shares-frames"], ["refcount-lock"], ["memory-usage"]]);
  expect(results[4].rubrics[2].checks[0].transcript).toContain("top");

  const inTurn = await autogradeJson(["out/submissions", "--base", "practice", ...ONLY, "--jobs", "1"], { cwd });
  expect(withoutTiming(inTurn.results)).toEqual(withoutTiming(results));
});
