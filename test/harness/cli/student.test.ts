/** A student in their own checkout. */
import { cpSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { wantsColour } from "../../../harness/cli/terminal.ts";
import { autograde, folderWith, ROOT, untilOutput, writeFiles } from "../../support/command.ts";
import { quizCourse } from "../../support/quiz.ts";

function checkout(files) {
  const folder = folderWith(files);
  cpSync(join(ROOT, "kernel-patches", "base"), folder, { recursive: true });
  return folder;
}

function listing(folder) {
  return [".", ...readdirSync(folder, { recursive: true })].map((file) => [file, statSync(join(folder, file)).mtimeMs]);
}

test("with no arguments it shows progress, writes nothing in the tree, and ends with what to fix first", async () => {
  const tree = checkout({ "autograde.yaml": "only: [cow-fork/shares-frames]\n" });
  const before = listing(tree);
  const { exitCode, stdout, stderr } = await autograde([], { cwd: join(tree, "kernel") });
  expect(stderr.match(/^\w+/gm)).toEqual(["Reading", "Building", "Booting", "Checking"]);
  expect(stdout).toMatch(/^ +Repeat: autograde --only cow-fork\/shares-frames --seed 1$/m);
  expect(stdout).toContain("`only` was taken from the checkout's own autograde.yaml.");
  expect(stdout.split("\n\n").at(-1)).toMatch(/^Score: 0\/10\b.*\nFix first: cow-fork\/shares-frames \(10 points\)/);
  expect(stdout + stderr).not.toContain("\x1b");
  expect(listing(tree)).toEqual(before);
  expect(exitCode).toBe(1);
});

test("in a folder with nothing to grade, it says where to run it and gives no grade", async () => {
  for (const cwd of [folderWith({ "notes/todo.txt": "" }), ROOT]) {
    const { exitCode, stdout, stderr } = await autograde([], { cwd });
    expect([exitCode, stdout, stderr]).toEqual([2, "", expect.stringContaining("in an xv6 checkout")]);
  }
});

test("hidden checks are in nothing that a student is given", async () => {
  const assignment = join(await quizCourse(), "quiz.yaml");
  const [cwd, out] = [checkout({ "user/answer.c": "// wrong" }), folderWith()];
  const env = { FORCE_COLOR: "1", GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: join(out, "summary.md") };
  const { stdout, stderr } = await autograde(["--assignment", assignment, "--out", out, "--verbose"], { cwd, env });
  const files = readdirSync(out, { recursive: true }).filter((file) => statSync(join(out, file)).isFile());
  expect(files).toEqual(expect.arrayContaining(["results.json", "report.html", "summary.md"]));
  for (const text of [stdout, stderr, ...files.map((file) => readFileSync(join(out, file), "utf8"))]) {
    expect(text).not.toContain("secret-bonus");
  }
  expect(stdout).toContain("\x1b[1mScore: 0/8");
});

test("--watch grades again on a save, and outlives a half-edited autograde.yaml", async () => {
  const assignment = join(await quizCourse(), "quiz.yaml");
  const cwd = checkout({ "user/answer.c": "// wrong" });
  const child = autograde(["--watch", "--assignment", assignment], { cwd, all: true });
  const after = (files, text) => {
    writeFiles(cwd, files);
    return untilOutput(child.all, text);
  };
  expect(await after({}, "Watching for changes")).toContain("Score: 0/8");
  expect(await after({ "autograde.yaml": "sede: 2" }, "Watching for changes")).toContain("Did you mean `seed`?");
  expect(await after({ "autograde.yaml": "", "user/answer.c": "// right" }, "Score: 8/8")).toContain("pass");
});

test.each([
  [{}, true, true],
  [{}, false, false],
  [{ NO_COLOR: "1" }, true, false],
  [{ NO_COLOR: "" }, true, true],
  [{ TERM: "dumb" }, true, false],
  [{ FORCE_COLOR: "1" }, false, true],
  [{ FORCE_COLOR: "0" }, true, false],
])("with %j and terminal %s, colour is %s", (env, isTerminal, colour) => {
  expect(wantsColour(env, isTerminal)).toBe(colour);
});
