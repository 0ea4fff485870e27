/** `autograde init`. The scripts that it writes are run, with stand-ins for the programs that need a network. */
import { cpSync, existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { buffer } from "node:stream/consumers";
import { promisify } from "node:util";
import { parse as parseCsv } from "csv-parse/sync";
import { execa } from "execa";
import { expect, test } from "vitest";
import { parse } from "yaml";
import yauzl from "yauzl";
import { autograde, folderWith, ROOT, writeFiles } from "../../support/command.ts";
import { quizCourse } from "../../support/quiz.ts";

const BASE = join(ROOT, "kernel-patches", "base");

const read = (...path) => readFileSync(join(...path), "utf8");

async function init(cwd, ...args) {
  const { exitCode, stdout, stderr } = await autograde(["init", ...args], { cwd });
  expect(exitCode, stderr).toBe(0);
  return stdout;
}

function offlinePath(more = {}) {
  const folder = folderWith();
  const installer = `exec node "${join(ROOT, "test/support/offline-install.js")}" "$@"`;
  for (const [name, line] of Object.entries({ npm: installer, sudo: ":", "apt-get": ":", ...more })) {
    writeFileSync(join(folder, name), `#!/bin/sh\n${line}\n`, { mode: 0o755 });
  }
  return [folder, dirname(process.execPath), process.env.PATH].join(delimiter);
}

/** Runs a job's scripts as a runner does, up to the first that fails. */
async function runJob({ steps }, cwd, variables = {}) {
  const temp = variables.RUNNER_TEMP ?? folderWith();
  const env = { PATH: offlinePath(), RUNNER_TEMP: temp, GITHUB_ACTIONS: "true", GITHUB_WORKSPACE: cwd, ...variables };
  const script = steps.flatMap(({ run }) => run ?? []).join("\n");
  const summary = { GITHUB_STEP_SUMMARY: join(temp, "summary.md") };
  return { temp, ...(await execa("bash", ["-ec", script], { cwd, env: { ...env, ...summary }, reject: false })) };
}

async function unzip(path, folder) {
  const zip = await promisify(yauzl.open)(path, { autoClose: false });
  const entries = [];
  await new Promise((done) => zip.on("entry", (entry) => entries.push(entry)).on("end", done));
  const modes = {};
  for (const entry of entries) {
    writeFiles(folder, { [entry.fileName]: await buffer(await promisify(zip.openReadStream).call(zip, entry)) });
    modes[entry.fileName] = (entry.externalFileAttributes >>> 16) & 0o777;
  }
  zip.close();
  return modes;
}

test("it writes the settings, and a second run changes only what it is given", async () => {
  const cwd = folderWith();
  await init(cwd, "--base", "practice", "--points", "top/atomic-read=6");
  expect(read(cwd, "autograde.yaml")).toContain("# cow-fork/two-thirds: 12");
  writeFiles(cwd, { "autograde.yaml": `${read(cwd, "autograde.yaml")}seed: 9 # ours\n` });
  await init(cwd, "--points", "submission/name=0.5");
  expect(read(cwd, "autograde.yaml")).toContain("# ours");
  expect(parse(read(cwd, "autograde.yaml"))).toEqual({
    version: 1,
    assignment: "os-p3",
    base: "practice",
    points: { "top/atomic-read": 6, "submission/name": 0.5 },
    seed: 9,
  });
});

test.each([
  [["--points", "top/atomic-raed=1"], "Did you mean `top/atomic-read`?"],
  [["--base", "nowhere"], "nowhere"],
  [["--github", "--install", "autograde"], "Expected git+https"],
  [["--gradescope"], "Pass --force"],
])("%j is refused, and nothing is written", async (args, cause) => {
  const cwd = folderWith({ "gradescope.zip": "mine" });
  const { exitCode, stderr } = await autograde(["init", ...args], { cwd });
  expect([exitCode, stderr]).toEqual([2, expect.stringContaining(cause)]);
  expect([existsSync(join(cwd, "autograde.yaml")), read(cwd, "gradescope.zip")]).toEqual([false, "mine"]);
});

test("the Gradescope bundle sets itself up and grades an upload, far from the course's own files", async () => {
  const course = await quizCourse();
  await init(course, "--base", BASE, "--gradescope");
  const root = folderWith({
    "submission/user/answer.c": "// wrong\n",
    "submission/autograde.yaml": "only: [nothing]\n",
  });
  const modes = await unzip(join(course, "gradescope.zip"), join(root, "source"));
  expect(modes).toMatchObject({ "setup.sh": 0o755, run_autograder: 0o755 });
  writeFiles(course, { "quiz.yaml": "", "checks.ts": "" });

  const env = { AUTOGRADER_ROOT: root, PATH: offlinePath({ curl: "exit 1" }) };
  for (const script of ["setup.sh", "run_autograder"]) await execa("bash", [`source/${script}`], { cwd: root, env });
  const { output, tests } = JSON.parse(read(root, "results/results.json"));
  expect(output).toMatch(/^Score: 0\/8/);
  expect(tests).toMatchObject([
    { score: 0, max_score: 8, status: "failed", visibility: "visible" },
    { score: 2, max_score: 2, status: "passed", visibility: "hidden" },
    { visibility: "after_published" },
  ]);
  expect(tests[0].output).toContain("Repeat: autograde --only quiz/answer --seed 1");
});

test("on an image whose Node is too old, the bundle fetches Node's own release and runs on it", async () => {
  const course = await quizCourse();
  await init(course, "--base", "practice", "--gradescope");
  const root = folderWith({ "submission/user/answer.c": "// wrong\n" });
  await unzip(join(course, "gradescope.zip"), join(root, "source"));
  const site = folderWith({ "release/bin/.keep": "" });
  symlinkSync(process.execPath, join(site, "release/bin/node"));

  const curl = `echo "$@" > "${site}/asked"; tar -cz -C "${site}" release`;
  const env = { AUTOGRADER_ROOT: root, PATH: offlinePath({ node: "exit 1", curl }) };
  for (const script of ["setup.sh", "run_autograder"]) await execa("bash", [`source/${script}`], { cwd: root, env });
  expect(read(site, "asked")).toMatch(
    / https:\/\/nodejs\.org\/dist\/(v20[\d.]+)\/node-\1-linux-(x64|arm64)\.tar\.gz$/m,
  );
  expect(JSON.parse(read(root, "results/results.json")).output).toMatch(/^Score: 0\/8/);
});

test("a starter's workflow grades the student's clone against the starter as it was", async () => {
  const cwd = await quizCourse();
  cpSync(BASE, cwd, { recursive: true });
  await init(cwd, "--base", ".", "--github");
  expect(parse(read(cwd, "autograde.yaml")).base).toBe(".github/autograde/base.tar.gz");
  expect(await init(cwd, "--github")).toContain("Everything is up to date.");

  writeFiles(cwd, { "user/answer.c": "// wrong\n" });
  const { exitCode, stderr, temp } = await runJob(parse(read(cwd, ".github/workflows/autograde.yml")).jobs.grade, cwd);
  expect([exitCode, stderr]).toEqual([1, expect.stringMatching(/^::error .*quiz\/answer/m)]);
  expect(read(temp, "summary.md")).toContain("0/8");
  expect(JSON.parse(read(temp, "reports/results.json")).results).toMatchObject([
    { maxScore: 8, diff: expect.stringContaining("+// wrong") },
  ]);
});

test("the class's workflow grades in shards, and merges them into one gradebook", async () => {
  const cwd = await quizCourse({ "9900001_9900002": "right", "9900003_9900004": "wrong" });
  cpSync(join(cwd, "class"), join(cwd, "submissions"), { recursive: true });
  await init(cwd, "--base", BASE, "--github-class", "2");
  const { grade, merge } = parse(read(cwd, ".github/workflows/autograde-class.yml")).jobs;

  const last = folderWith();
  for (const shard of grade.strategy.matrix.shard) {
    const { exitCode, stderr, temp } = await runJob(grade, cwd, { SHARD: String(shard) });
    expect(exitCode, stderr).toBe(0);
    cpSync(join(temp, "shard"), join(last, "shards", `shard-${shard}`), { recursive: true });
  }
  expect((await runJob(merge, cwd, { RUNNER_TEMP: last })).exitCode).toBe(0);
  const rows = parseCsv(read(last, "reports/gradebook.csv"), { bom: true, columns: true });
  expect(rows.map(({ student, score }) => `${student} ${score}`)).toEqual([
    "9900001 10",
    "9900002 10",
    "9900003 2",
    "9900004 2",
  ]);
});
