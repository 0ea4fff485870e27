/** `autograde demo`, which is also a small class graded on real kernels. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { autograde, autogradeJson, folderWith } from "../../support/command.ts";

const ONLY = ["--only", "cow-fork/shares-frames,memory-accounting/refcount-lock,top/memory-usage"];

const failures = ({ rubrics }) =>
  rubrics.flatMap(({ checks }) => checks.filter(({ status }) => status !== "pass").map(({ id }) => id));

test("each example fails what it should, and a failure can be repeated", async () => {
  const cwd = folderWith();
  const demo = await autograde(["demo", ...ONLY, "--jobs", "2", "--out", "out"], { cwd });
  expect(demo.exitCode, demo.stderr).toBe(0);
  expect(demo.stdout).toMatch(/Fix first: cow-fork\/shares-frames.*\n5 submissions\. 5 final/s);
  const { results } = JSON.parse(readFileSync(join(cwd, "out/results.json"), "utf8"));
  expect(results.map(failures)).toEqual([[], [], ["shares-frames"], ["refcount-lock"], ["memory-usage"]]);
  expect(results[4].rubrics[2].checks[0].transcript).toContain("top");

  // The command in a report gives the same verdict and transcript, alone and on one core.
  const [, zip, ...flags] = results[3].rubrics[1].checks[0].repeat.split(" ");
  const again = await autogradeJson([zip, ...flags, "--jobs", "1"], { cwd });
  expect(again.results[0].rubrics).toEqual([results[3].rubrics[1]]);
});
