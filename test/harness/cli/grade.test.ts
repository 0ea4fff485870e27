/** `autograde grade` on the practice kernel: the fixed interface, and each kind of trouble with its exit code. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { EXAMPLES, writeExample } from "../../../harness/cli/demo/examples.ts";
import { zipFiles } from "../../../harness/submission/index.ts";
import { autograde, autogradeJson, folderWith, writeFiles } from "../../support/command.ts";

const ZIP = EXAMPLES[0].name;
const GRADE = [ZIP, "--base", "practice"];
const STACK_FRAME = /^\s+at .*:\d+:\d+\)?$/m;

async function folderWithReference(files = {}) {
  const cwd = folderWith(files);
  await writeExample(EXAMPLES[0], cwd);
  return cwd;
}

test("full marks give one JSON document of the published shape, and exit code 0", async () => {
  const cwd = await folderWithReference();
  const flags = ["--only", "cow-fork/shares-frames", "--only", "submission", "--seed", "7"];
  const { exitCode, schema, results } = await autogradeJson(["grade", ...GRADE, ...flags], { cwd });
  const passed = (id, score) => ({ id, status: "pass", score, maxScore: score, message: expect.any(String) });
  expect({ exitCode, schema, results }).toMatchObject({
    exitCode: 0,
    schema: 1,
    results: [
      {
        submission: "OS_P3_9900001_9900002.zip",
        students: ["9900001", "9900002"],
        status: "graded",
        score: 15,
        maxScore: 15,
        seed: 7,
        notes: expect.any(Array),
        rubrics: [
          { id: "cow-fork", score: 10, maxScore: 10, checks: [passed("shares-frames", 10)] },
          { id: "submission", score: 5, maxScore: 5, checks: [passed("name", 2), passed("changed-files-only", 3)] },
        ],
      },
    ],
  });
});

test("a compile error is the student's: its place is named, and the exit code is 1", async () => {
  const files = new Map([["kernel/vm.c", Buffer.from("int fine;\nint broken = ;\n")]]);
  const cwd = folderWith({ [ZIP]: await zipFiles("work", files) });
  const { exitCode, stdout, stderr } = await autograde([...GRADE, "--only", "cow-fork/two-thirds"], { cwd });
  expect(stdout).toMatch(/kernel\/vm\.c:2:\d+: error: expected expression/);
  expect(stdout).toMatch(/Fix first: the build error at kernel\/vm\.c:2/);
  expect(stdout + stderr).not.toMatch(STACK_FRAME);
  expect(exitCode).toBe(1);
});

describe("wrong usage or set-up is named, with exit code 2, no stack trace and no result", () => {
  const cases = {
    "no compiler": [GRADE, /No RISC-V compiler.*apt-get install gcc-riscv64/s, { PATH: "/nonexistent" }],
    "no base": [[ZIP], /Pass --base/],
    "a base that is not there": [[ZIP, "--base", "starter"], /The base starter cannot be used/],
    "a malformed rubric": [[...GRADE, "--assignment", "bad.yaml"], /bad\.yaml:5:26: `points`: expected number/],
    "an unknown check": [[...GRADE, "--only", "two-third"], /cow-fork\/two-thirds/],
    "a submission that is not there": [["absent.zip"], /absent\.zip/],
    "a misspelt command": [["dmeo"], /Did you mean `demo`/],
    "a shard out of range": [[...GRADE, "--shard", "3/2"], /I from 1 to N/],
    "an empty flag": [[ZIP, "--base", ""], /Expected a value/],
    "an --out that is a file": [[...GRADE, "--out", "bad.yaml"], /Cannot write bad\.yaml/],
  };
  test.each(Object.keys(cases))("%s", async (name) => {
    const [args, cause, env] = cases[name];
    const cwd = await folderWithReference({
      "bad.yaml": "id: bad\nrubrics:\n  - id: a\n    checks:\n      - { id: b, points: many, use: a/b/c }\n",
    });
    const { exitCode, stdout, stderr } = await autograde(args, { cwd, env });
    expect(stderr).toMatch(cause);
    expect(stderr).not.toMatch(STACK_FRAME);
    expect([exitCode, stdout]).toEqual([2, ""]);
  });
});

test("a Gradescope upload of two rival zips gets a result that says so", async () => {
  const cwd = folderWith();
  for (const example of EXAMPLES.slice(0, 2)) await writeExample(example, join(cwd, "upload"));
  const { exitCode, stdout } = await autograde(["upload", "--base", "practice", "--format", "gradescope"], { cwd });
  expect(JSON.parse(stdout).tests[0]).toMatchObject({ name: "The submission can be read", status: "failed" });
  expect(exitCode).toBe(1);
});

test("on GitHub Actions, annotations and a summary are written, and standard output stays the format's", async () => {
  const cwd = folderWith();
  writeFiles(cwd, { "homework.zip": await zipFiles("work", new Map([["user/new.c", Buffer.from("int n;\n")]])) });
  const env = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: "summary.md" };
  const args = ["homework.zip", "--base", "practice", "--only", "submission"];
  const { exitCode, stderr, results } = await autogradeJson(args, { cwd, env });
  expect([exitCode, results[0].score]).toEqual([1, 3]);
  expect(stderr).toMatch(/^::error .*submission\/name/m);
  expect(readFileSync(join(cwd, "summary.md"), "utf8")).toContain("homework");
});
