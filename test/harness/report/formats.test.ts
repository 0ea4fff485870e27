/** What each format says of known results, as its own kind of reader sees it. */
import { describe, expect, test } from "vitest";
import { formatResults, githubAnnotations, githubSummary } from "../../../harness/report/index.ts";
import { check, mixedResult, result } from "../../support/results.ts";
import { readCommands, readCsv, readMarkdown, readTap, readTerminal, readXml, render } from "./readers.ts";

const perfect = result(
  { fork: [check("shares", "pass", 12, 12)], extra: [check("copyout", "fail", 0, 0)] },
  { submission: "b.zip", students: ["7"] },
);
const unbuilt = result(
  { fork: [check("shares", "skipped", 0, 12)] },
  {
    submission: "c.zip",
    students: ["8"],
    status: "build-failed",
    message: "kernel/vm.c:3:9: error: expected ';'",
    locations: [{ file: "kernel/vm.c", line: 3, column: 9 }],
  },
);
const lost = result(
  { fork: [check("shares", "error", 0, 12)] },
  { submission: "d.zip", students: ["9"], status: "error", message: "Lost." },
);

test.each([0, 1, 2])("JSON of %i results is laid out as one document", async (count) => {
  const results = [perfect, unbuilt].slice(0, count);
  expect(await render("json", results)).toBe(`${JSON.stringify({ schema: 1, results }, null, 2)}\n`);
});

test("JSON holds the results as they are", async () => {
  expect(JSON.parse(await render("json", [mixedResult(), unbuilt]))).toEqual({
    schema: 1,
    results: [mixedResult(), unbuilt],
  });
});

describe("text", () => {
  test("explains a failure, gives open points as a range, and ends with what to fix first", async () => {
    const text = await render("text", [mixedResult()]);
    expect(text).toMatch(
      /^fail +fork\/isolates +0\/10\n +The child saw.*\n.*\n +At kernel\/vm.c:310 \(uvmcopy\)\n +Hint: Clear PTE_W.\n +Repeat: autograde a.zip/m,
    );
    expect(text).toMatch(/^review +top\/usage +\?\/5$/m);
    expect(text).toMatch(/^fail +extra\/copyout +advice$/m);
    expect(text).toMatch(/Score: 15 to 24\/40 .*\nFix first: fork\/isolates \(13 points\)\n {2}Clear PTE_W.\n$/);
  });

  test("counts the points that a failure holds back through a chain of needs", async () => {
    const skipped = (id, need) => check(id, "skipped", 0, 4, { message: `Not run, because it needs fork/${need}.` });
    const checks = [
      check("big", "fail", 0, 8),
      check("root", "fail", 0, 1),
      skipped("second", "root"),
      skipped("third", "second"),
    ];
    expect(await render("text", [result({ fork: checks })])).toContain("Fix first: fork/root (9 points)");
  });

  test("says a message that several checks share once", async () => {
    const message = "The kernel did not reach the prompt.\npanic: kinit";
    const text = await render("text", [result({ fork: ["a", "b"].map((id) => check(id, "fail", 0, 1, { message })) })]);
    expect(text.match(/panic: kinit/g)).toHaveLength(1);
    expect(text).toMatch(/fork\/b +0\/1\n +The same as for fork\/a\./);
  });

  test("shows a screen of top once, however many checks rest on it", async () => {
    const run = (load) => ({ kind: "top", load, command: "top", screen: `screen ${load}`, figures: [] });
    const evidence = [run("idle"), run("busy")];
    const results = [result({ top: ["a", "b"].map((id) => check(id, "fail", 0, 1, { evidence })) })];
    const screens = async (verbose) =>
      (await formatResults("text", results, { colour: false, verbose })).match(/\| .*/g);
    expect(await screens(false)).toEqual(["| screen busy"]);
    expect(await screens(true)).toEqual(["| screen idle", "| screen busy"]);
  });

  test("colour changes nothing but the colours", async () => {
    const plain = await render("text", [mixedResult()]);
    const coloured = await readTerminal(await render("text", [mixedResult()], { colour: true }));
    expect(coloured).toEqual({ screen: plain.trimEnd(), effects: ["colour"] });
  });

  test("a class's median leaves out the scores that are not final", async () => {
    const text = await render("text", [mixedResult(), perfect, unbuilt, lost]);
    expect(text).toContain("4 submissions. 2 final: median 50%, from 0% to 100%. 2 not final.");
    expect(text).toMatch(/^d\.zip +\? +- +\?\/12 +error$/m);
  });
});

describe("TAP", () => {
  test("has a point for each check", async () => {
    const { points, extra } = readTap(await render("tap", [mixedResult()]));
    expect(extra).toEqual([]);
    expect(points.map(({ name, ok, skip, todo }) => [name, ok, Boolean(skip), Boolean(todo)])).toEqual([
      ["fork/shares (12/12)", true, false, false],
      ["fork/isolates (0/10)", false, false, false],
      ["fork/faults (3/6)", false, false, false],
      ["fork/leak (0/3)", true, true, false],
      ["top/usage (?/5)", false, false, true],
      ["top/total (?/4, the grader failed)", false, false, false],
      ["extra/copyout (advice)", false, false, true],
    ]);
    expect(points[1].diag.message).toContain("The child saw the parent's store.\nThe entry");
  });

  test("passes with failed advice, and fails when nothing was built", async () => {
    expect(readTap(await render("tap", [perfect])).summary.ok).toBe(true);
    expect(readTap(await render("tap", [unbuilt])).summary.ok).toBe(false);
  });
});

test("JUnit has a suite for each rubric, whose counts are those of its cases", async () => {
  const elements = readXml(await render("junit", [mixedResult()]));
  const suites = elements.filter(({ name }) => name === "testsuite");
  expect(suites.map(({ attributes }) => attributes)).toEqual([
    { name: "fork", tests: "4", failures: "2", errors: "0", skipped: "1" },
    { name: "top", tests: "2", failures: "0", errors: "1", skipped: "1" },
    { name: "extra", tests: "1", failures: "0", errors: "0", skipped: "1" },
  ]);
  const outcomes = elements.filter(({ name }) => name === "testcase").map(({ children }) => children[0].name);
  expect(outcomes).toEqual(["system-out", "failure", "failure", "skipped", "skipped", "error", "skipped"]);
  expect(readXml(await render("junit", [unbuilt]))[0].attributes.failures).toBe("1");
});

describe("CSV", () => {
  test("has a row for each student, and no number where a score is not final", async () => {
    const rows = readCsv(await render("csv", [mixedResult(), perfect, unbuilt, lost]));
    expect(rows.map(({ student, score, fork, top }) => [student, score, fork, top])).toEqual([
      ["9931001", "error: 15 to 24", "15", "error"],
      ["9931002", "error: 15 to 24", "15", "error"],
      ["7", "12", "12", ""],
      ["8", "0", "0", ""],
      ["9", "error: not graded", "error", ""],
    ]);
  });

  test("keeps Persian text and an id's leading zero for Excel", async () => {
    const submission = "پروژه\u200cی سوم.zip";
    const text = await render("csv", [{ ...perfect, submission, students: ["0012"] }]);
    expect([...Buffer.from(text).subarray(0, 3)]).toEqual([0xef, 0xbb, 0xbf]);
    expect(readCsv(text)[0]).toMatchObject({ submission, student: '="0012"' });
  });
});

describe("Gradescope", () => {
  test("sums to the score, and shows no open check as failed", async () => {
    const { tests, score } = JSON.parse(await render("gradescope", [mixedResult()]));
    expect(score).toBeUndefined();
    expect(tests.map((each) => [each.score, each.max_score, each.status])).toEqual([
      [12, 12, "passed"],
      [0, 10, "failed"],
      [3, 6, "failed"],
      [0, 3, "failed"],
      [0, undefined, undefined],
      [0, undefined, undefined],
      [0, 0, "failed"],
    ]);
    expect(tests[4].name).toContain("NEEDS REVIEW, 5 points open");
  });

  test("refuses a class", async () => {
    await expect(render("gradescope", [perfect, unbuilt])).rejects.toThrow("holds one submission");
  });
});

describe("GitHub", () => {
  test("annotates the failing line, from the repository's root", () => {
    const commands = readCommands(githubAnnotations([mixedResult()], "xv6"));
    expect(commands.map(({ name }) => name)).toEqual(["error", "error", "warning", "warning", "notice"]);
    expect(commands[0].properties).toEqual({
      file: "xv6/kernel/vm.c",
      line: "310",
      title: "fail fork/isolates (0/10)",
    });
    expect(commands[0].message).toContain("store.\nThe entry");
    expect(readCommands(githubAnnotations([unbuilt]))[0].properties).toMatchObject({
      file: "kernel/vm.c",
      line: "3",
      col: "9",
    });
  });

  test("keeps to ten annotations of 4,096 characters, the costliest first", () => {
    const checks = Array.from({ length: 14 }, (_, n) =>
      check(`c${n}`, "fail", 0, n + 1, { message: "%\n".repeat(5000) }),
    );
    const lines = githubAnnotations([result({ fork: checks })])
      .trimEnd()
      .split("\n");
    expect(lines).toHaveLength(10);
    expect(lines[0]).toContain("fork/c13");
    expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(4096);
  });

  test("the summary has a heading and a table for each rubric", () => {
    const tokens = readMarkdown(githubSummary([mixedResult()]));
    const headings = tokens.flatMap((token, index) =>
      token.tag === "h3" && token.nesting === 1 ? tokens[index + 1].content : [],
    );
    expect(headings).toEqual(["Rubric fork: 15/31", "Rubric top: ?/9", "Rubric extra: advice"]);
    expect(tokens.filter(({ type }) => type === "table_open")).toHaveLength(3);
  });

  test("no check is to be fixed first while the submission does not build", () => {
    const named = result({ archive: [check("name", "fail", 0, 2)] });
    expect(githubSummary([named])).toContain("Fix first");
    expect(githubSummary([{ ...named, status: "build-failed" }])).not.toContain("Fix first");
  });

  test("a summary stays under 1 MiB, and says that it was cut", () => {
    const checks = Array.from({ length: 100 }, (_, n) => check(`c${n}`, "fail", 0, 1, { message: "ش".repeat(9000) }));
    const summary = githubSummary([result({ fork: checks })]);
    expect(Buffer.byteLength(summary)).toBeLessThan(2 ** 20);
    expect(readMarkdown(summary).findLast(({ type }) => type === "inline").content).toContain("The rest is left out");
  });
});
