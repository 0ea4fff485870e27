/** A class through the real command: resuming, regrading, lost jobs, shards and overrides. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { autograde, autogradeJson, untilOutput, withoutTiming, writeFiles } from "../../support/command.ts";
import { handIn, QUIZ, quizCourse, takeJudged, zipName } from "../../support/quiz.ts";

const [A, B, C, D] = ["9931001_9931002", "9931003_9931004", "9931005_9931006", "9931007_9931008"];
const STORED = ["class", "--out", "out", "--jobs", "1"];

const scores = (results) => results.map(({ score }) => score);

test("a run that is killed half way resumes, and ends as one that never was", async () => {
  const cwd = await quizCourse({ [A]: "right", [B]: "wrong", [C]: "wait", [D]: "right" });
  const first = autograde(STORED, { cwd });
  expect(await untilOutput(first.stderr, `${zipName(B)}: graded`)).toMatch(/\[2\/4, about \d+ (s|min) left\]/);
  first.kill("SIGKILL");
  await first;
  expect(existsSync(join(cwd, "out/results.json"))).toBe(false);

  writeFiles(cwd, { go: "" });
  const resumed = await autogradeJson(STORED, { cwd });
  expect(resumed.stderr.match(/(unchanged|graded)$/gm)).toEqual(["unchanged", "unchanged", "graded", "graded"]);
  expect(takeJudged(cwd).filter((name) => name !== zipName(C))).toEqual([A, B, D].map(zipName));

  const straight = await autogradeJson(["class", "--jobs", "2"], { cwd });
  expect(scores(straight.results)).toEqual([10, 2, 10, 10]);
  expect(withoutTiming(resumed.results)).toEqual(withoutTiming(straight.results));
  expect([resumed.exitCode, straight.exitCode]).toEqual([1, 1]);
});

test("a changed submission, a damaged result and a changed rubric are graded again, and nothing else", async () => {
  const cwd = await quizCourse({ [A]: "right", [B]: "wrong", [C]: "right" });
  await autograde(STORED, { cwd });
  takeJudged(cwd);

  await handIn(cwd, B, "right");
  const stored = readdirSync(join(cwd, "out/graded")).find((file) => file.includes(C));
  writeFiles(cwd, { [`out/graded/${stored}`]: '{"version":1,"resu' });
  const mended = await autogradeJson(STORED, { cwd });
  expect(takeJudged(cwd)).toEqual([B, C].map(zipName));
  expect([mended.exitCode, scores(mended.results)]).toEqual([0, [10, 10, 10]]);

  writeFiles(cwd, { "quiz.yaml": QUIZ.replace("points: 8", "points: 18") });
  expect(scores((await autogradeJson(STORED, { cwd })).results)).toEqual([20, 20, 20]);
});

test("a job that kills its process costs only itself, and the next run tries it again", async () => {
  const cwd = await quizCourse({ [A]: "crash", [B]: "right", [C]: "throw" });
  writeFiles(cwd, { [`class/${zipName(D)}`]: "not a zip at all" });
  const { exitCode, results } = await autogradeJson(STORED, { cwd });
  expect(exitCode).toBe(3);
  expect(results.map(({ status, rubrics }) => [status, rubrics[0].checks[0].status])).toEqual([
    ["error", "error"],
    ["graded", "pass"],
    ["graded", "error"],
    ["rejected", "skipped"],
  ]);
  expect(results[0]).toMatchObject({ students: ["9931001", "9931002"], message: expect.stringMatching(/was killed/) });

  takeJudged(cwd);
  await autograde(STORED, { cwd });
  expect(takeJudged(cwd)).toEqual([A, C].map(zipName));
});

test("an unreadable earlier submission is an error for its group alone", async () => {
  const cwd = await quizCourse({ [A]: "right", [B]: "right" });
  writeFiles(cwd, { [`phase2/OS_P2_${A}.zip`]: "Rar!\x1a\x07\0" });
  const { exitCode, results } = await autogradeJson(["class", "--earlier", "phase2", "--jobs", "1"], { cwd });
  expect([exitCode, results.map(({ status }) => status)]).toEqual([3, ["error", "graded"]]);
  expect(results[0].message).toMatch(/The earlier submission OS_P2_9931001_9931002\.zip cannot be read/);
});

test("merged shards equal one run, with duplicates flagged across them; a missing shard is no zero", async () => {
  const cwd = await quizCourse({ [A]: "right", "9931002_9931009": "wrong", [C]: "right" });
  const whole = await autogradeJson(["class", "--jobs", "1"], { cwd });
  expect(whole.results[0].notes).toContain("Duplicate: 9931002 is also in another group, OS_P3_9931002_9931009.zip.");
  expect(whole.stderr).toContain("warning: OS_P3_9931002_9931009.zip: Duplicate: 9931002");
  takeJudged(cwd);

  for (const part of [1, 2])
    await autograde(["class", "--shard", `${part}/2`, "--out", `part${part}`, "--jobs", "1"], { cwd });
  expect(takeJudged(cwd)).toEqual(whole.results.map(({ submission }) => submission));
  const merged = await autogradeJson(["merge", "part2", "part1"], { cwd });
  expect([merged.exitCode, withoutTiming(merged.results)]).toEqual([1, withoutTiming(whole.results)]);

  const short = await autogradeJson(["merge", "part1"], { cwd });
  expect([short.exitCode, short.results.map(({ status }) => status)]).toEqual([3, ["graded", "error", "graded"]]);
  expect(short.stderr).toContain("A shard is missing: no result for OS_P3_9931002_9931009.zip.");
});

test("an override settles a review without a regrade, and survives one", async () => {
  const cwd = await quizCourse({ [A]: "unsure", [B]: "right" });
  expect((await autograde(STORED, { cwd })).stdout).toMatch(/Needs attention\n.*9931001_9931002/);
  takeJudged(cwd);

  writeFiles(cwd, {
    "autograde.yaml": "base: practice\nassignment: quiz.yaml\noverrides: overrides.yaml\n",
    "overrides.yaml": `overrides:
      - { student: 9931002, check: quiz/answer, score: 6, reason: Read by eye. }
      - { student: 1234567, check: quiz/answer, score: 8, reason: Nobody has this id. }`,
  });
  const settled = await autogradeJson(STORED, { cwd });
  expect(takeJudged(cwd)).toEqual([]);
  expect(settled.stderr).toContain("Override 2 (1234567, quiz/answer) matches no submission.");
  const rows = parse(readFileSync(join(cwd, "out/gradebook.csv")), { bom: true });
  expect(rows.find((row) => row.includes("9931001"))).toContain("8");

  const regraded = await autogradeJson([...STORED, "--seed", "2"], { cwd });
  expect(takeJudged(cwd)).toHaveLength(2);
  expect(regraded.results[0].rubrics[0].checks[0]).toMatchObject({
    status: "partial",
    score: 6,
    override: { reason: "Read by eye.", status: "review", score: 0 },
  });
});
