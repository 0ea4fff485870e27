/** What the engine gives a check written in TypeScript, and what it makes of each way in which one can end. */
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { SetupError } from "../../../harness/index.ts";
import { autograde, autogradeJson, folderWith } from "../../support/command.ts";
import { BASE, fixture, gradeWith } from "./grading.ts";

let result: Awaited<ReturnType<typeof gradeWith>>;
beforeAll(async () => {
  result = await gradeWith(fixture("checks.yaml"));
});
const said = (key) => JSON.parse(result.checks[key].message);

test.each([
  ["half", "partial", 2.5, "Half."],
  ["review", "review", 0, "Look."],
  ["guest", "fail", 0, "It panicked."],
  ["host", "error", 0, "--host-seconds"],
  ["slip", "error", 0, "not the submission's fault: A slip."],
  ["too-much", "error", 0, "between 0 and 1"],
  ["nothing", "error", 0, "must return"],
  ["after-review", "review", 0, "ends/review"],
  ["after-slip", "error", 0, "ends/slip"],
])("ends/%s is %s", (id, status, score, words) => {
  expect(result.checks[`ends/${id}`]).toMatchObject({ status, score, message: expect.stringContaining(words) });
});

test("a guest's failure keeps its locations, and a wrong option stops the run", async () => {
  expect(result.checks["ends/guest"].locations).toEqual([{ file: "kernel/vm.c", line: 3 }]);
  await expect(gradeWith(fixture("checks.yaml"), BASE, { only: ["ends/setup"] })).rejects.toThrow(SetupError);
});

test("a measurement is made once for equal settings, and reaches each check with its transcript", () => {
  expect(said("shared/first")).toEqual({ serial: 1, options: {}, consoleAfter: "" });
  expect(said("shared/second")).toEqual(said("shared/first"));
  expect(said("shared/other-limits").serial).toBe(2);
  expect(result.checks["shared/second"].transcript).toMatch(/before.*measured/s);
  expect(result.checks["shared/second"].transcript).toBe(result.checks["shared/first"].transcript);
  for (const id of ["failure", "failure-again"]) {
    expect(result.checks[`shared/${id}`]).toMatchObject({ status: "fail", message: "Attempt 3 hung." });
  }
});

test("a note is given once, and a hidden check's stays with the check", () => {
  expect(result.notes).toEqual(["A shared note.", "An open note."]);
  expect(result.checks["more/secret"].message).toBe("Noted.\nA secret note.");
});

test("a check gets the harts that it asks for, and only wanted programs are built", () => {
  expect(said("shared/harts").harts).toBe(2);
  expect(said("more/machine")).toEqual({ harts: 1, programs: ["echo", "init", "sh"] });
});

test("for a folder, a check for archives is left out, even of the maximum", () => {
  expect(result.rubrics.map(({ id }) => id)).toEqual(["ends", "shared", "more"]);
  expect(result.maxScore).toBe(22);
});

const courseWith = (source) =>
  folderWith({
    "lab.yaml": "id: lab\nrubrics:\n  - id: r\n    checks:\n      - { id: a, points: 1, check: checks/own.ts#own }\n",
    "checks/own.ts": source,
    "checks/words.ts": 'export enum Words { Lost = "It was lost." }',
  });

test("a course's own TypeScript needs no package around it, and shares the grader's classes", async () => {
  const cwd = courseWith(`import { GuestFailure, type SubmissionCheck } from "autograde";
import { Words } from "./words.ts";
export const own: SubmissionCheck = { kind: "submission", run() { throw new GuestFailure("hang", Words.Lost); } };`);
  const { exitCode, results } = await autogradeJson([BASE, "--assignment", "lab.yaml"], { cwd });
  expect(results[0].rubrics[0].checks[0]).toMatchObject({ status: "fail", message: "It was lost." });
  expect(exitCode).toBe(1);
});

test("a check that does not compile is a mistake in the rubric, with no stack trace", async () => {
  const { exitCode, stderr } = await autograde([BASE, "--assignment", "lab.yaml"], {
    cwd: courseWith("export const own = ;"),
  });
  expect(stderr).toMatch(/lab\.yaml:5:36: checks\/own\.ts does not load: .*own\.ts:1:19/s);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(exitCode).toBe(2);
});

test.each([
  ["export const owm = { kind: 'guest', run() {} };", "does not export `own`. Did you mean `owm`?"],
  ["export function own() {}", "a check is an object with `run`"],
])("%s is refused", async (source, words) => {
  await expect(gradeWith(join(courseWith(source), "lab.yaml"))).rejects.toThrow(words);
});
