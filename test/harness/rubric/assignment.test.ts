/** Reading an assignment: what it comes to, and where its mistakes are said to be. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { SetupError } from "../../../harness/errors.ts";
import { assignmentFingerprint } from "../../../harness/grade/index.ts";
import { readPlan } from "../../../harness/grade/plan.ts";
import { bundledAssignments, loadAssignment } from "../../../harness/rubric/assignment.ts";
import { folderWith } from "../../support/command.ts";

const HEAD = "id: lab\nrubrics:\n  - id: r\n    checks:\n";
const STEPS = "steps: [{ run: ls }, { exit: 0 }]";

/** Its first check is on line 5. */
const withChecks = (...checks) => HEAD + checks.map((check) => `      - ${check}\n`).join("");
/** Its first step is on line 8. */
const withSteps = (...steps) =>
  withChecks(`id: a\n        points: 1\n        steps:${steps.map((step) => `\n          - ${step}`).join("")}`);

const fileWith = (yaml, others = {}) => join(folderWith({ "a.yaml": yaml, ...others }), "a.yaml");

describe("a mistake is given with its line and column", () => {
  test.each([
    ["", "1:1", "The file is empty"],
    ["id: lab\nrubrics:\n\t- id: r\n", "3:1", "Tabs are not allowed"],
    ["id: lab\nid: again\n", "2:1", "unique"],
    [withChecks(`{ id: a, pionts: 1, ${STEPS} }`), "5:18", "`pionts` is not a key here. Did you mean `points`?"],
    [withChecks(`{ id: a, ${STEPS} }`), "5:9", "`points` is missing"],
    [withChecks(`{ id: a, points: ten, ${STEPS} }`), "5:26", "`points`: expected number"],
    [withChecks(`{ id: a, points: "1,000", ${STEPS} }`), "5:26", "`points`: expected number"],
    [withChecks(`{ id: a, points: , ${STEPS} }`), "5:26", "`points` is missing"],
    [withSteps("run: ls", "expect: free: 3"), "9:21", "text that holds a colon is not in quotes"],
    [withChecks(`{ id: a, points: -1, ${STEPS} }`), "5:26", ">=0"],
    [withChecks("{ id: a, points: 1 }"), "5:9", "needs `steps`, `check` or `use`"],
    [withChecks(`{ id: a, points: 1, check: a.ts#b, ${STEPS} }`), "5:36", "cannot stand beside `steps`"],
    [withChecks("{ id: a, points: 1, check: a.ts }"), "5:36", "FILE#EXPORT"],
    [withChecks("{ id: a, points: 1, check: gone.ts#b }"), "5:36", "There is no file"],
    [
      withChecks("{ id: a, points: 1, use: os-p3/cow-fork/two-third }"),
      "5:34",
      "Did you mean `os-p3/cow-fork/two-thirds`?",
    ],
    [withChecks(`{ id: a, points: 1, probes: [gone.c], ${STEPS} }`), "5:38", "There is no file"],
    [withChecks(`{ id: a, points: 1, probes: [a-very-long-name.c], ${STEPS} }`), "5:38", "up to 14"],
    [withChecks(`{ id: a, points: 1, machine: { harts: 9 }, ${STEPS} }`), "5:47", "<=8"],
    [withChecks(`{ id: a, points: 1, ${STEPS} }`, `{ id: a, points: 1, ${STEPS} }`), "6:15", "used twice"],
    [withChecks(`{ id: a, points: 1, needs: [b], ${STEPS} }`), "5:37", "There is no check `b`"],
    [
      withChecks(`{ id: a, points: 1, needs: [b], ${STEPS} }`, `{ id: b, points: 1, needs: [r/a], ${STEPS} }`),
      "5:37",
      "need itself",
    ],
    [withSteps("run: ls"), "8:11", "No step expects anything"],
    [withSteps("expect: x"), "8:21", "needs a `run` or `start` before it"],
    [withSteps("{ run: ls, expect: x }"), "8:32", "cannot share a step with `run`"],
    [withSteps("run: ls", "expcet: x"), "9:13", "Did you mean `expect`?"],
    [withSteps("run: ls", "match: (x"), "9:20", "Invalid regular expression"],
    [withSteps("run: ls", "{ exit: 0, tolerance: 1 }"), "9:35", "does not apply to `exit`"],
    [withSteps("run: ls", "capture: (x)"), "9:22", "needs `as`"],
    [withSteps("run: ls", "{ capture: x, as: n }"), "9:24", "in a group"],
    [withSteps("run: ls", "{ capture: (x), as: seed }"), "9:33", "is taken"],
    [withSteps("{ compare: free-page, with: 1 }"), "8:24", "Did you mean `free-pages`?"],
    [withSteps("{ compare: seconds, with: 1, tolerance: lots }"), "8:53", "a share like 5%"],
    [withSteps("run: echo {sed}", "exit: 0"), "8:18", "Did you mean `seed`?"],
  ])("%$", async (yaml, place, words) => {
    const error = await loadAssignment(fileWith(yaml)).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SetupError);
    const [first] = error.message.split("\n");
    expect(first).toContain(`a.yaml:${place}: `);
    expect(first).toContain(words);
  });
});

test.each([
  ["CRLF and a byte-order mark", (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`],
  ["the fence of the page that it was copied from", (text) => `\`\`\`yaml\n${text}\`\`\`\n`],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  [
    "a comment in a code page",
    (text) => Buffer.concat([Buffer.from([0x23, 0x20, 0xd3, 0xe1, 0xc7, 0xe3, 0x0a]), Buffer.from(text)]),
  ],
])("a file with %s reads as a plain one does", async (_name, encode) => {
  const yaml = withSteps("run: ls", "expect: README");
  expect((await loadAssignment(fileWith(encode(yaml)))).checks).toEqual((await loadAssignment(fileWith(yaml))).checks);
});

test.each([
  ['points: "2.5"', { points: 2.5 }],
  ["points: 2,5", { points: 2.5 }],
  ["points: ۱۲٫۵", { points: 12.5 }],
  ["points:\u00a0\u200f12", { points: 12 }],
  ["limits: { outputBytes: 10_000 }", { limits: { outputBytes: 10_000 } }],
  ["title: 1.10", { title: "1.10" }],
  ["hint:", { hint: undefined }],
  ["onRequest: Yes", { onRequest: true }],
  ["visibility: Hidden", { visibility: "hidden" }],
  ["programs: 007", { programs: ["007"] }],
  ['steps: [{ run: ls }, { expect: 042 }, { exit: "1" }]', { body: { steps: [{}, { expect: "042" }, { exit: 1 }] } }],
])("%s is read as it was meant", async (line, meant) => {
  const lines = ["id: a", line, "points: 1", STEPS].filter(
    (each) => each === line || !line.startsWith(each.split(":")[0]),
  );
  expect((await loadAssignment(fileWith(withChecks(lines.join("\n        "))))).checks).toMatchObject([meant]);
});

test("a check inherits settings from its rubric and its assignment, key by key", async () => {
  const yaml = `id: lab
machine: { fpuOn: true, harts: 2 }
limits: { guestSeconds: 5, outputBytes: 100 }
rubrics:
  - id: r
    visibility: hidden
    limits: { guestSeconds: 7 }
    checks:
      - { id: a, points: 1, machine: { harts: 4 }, ${STEPS} }
      - { id: b, points: 2, visibility: visible, needs: [a], use: os-p3/hardening/races }
`;
  expect((await loadAssignment(fileWith(yaml))).checks).toMatchObject([
    {
      key: "r/a",
      visibility: "hidden",
      machine: { fpuOn: true, harts: 4 },
      limits: { guestSeconds: 7, outputBytes: 100 },
    },
    {
      key: "r/b",
      visibility: "visible",
      points: 2,
      needs: ["r/a"],
      onRequest: false,
      machine: { harts: 3 },
      body: { export: "races" },
    },
  ]);
});

test.each(bundledAssignments())("%s loads, with every check's code, and is worth 100 points", async (name) => {
  const { checks, id } = await loadAssignment(name);
  const { tasks } = await readPlan({ assignment: name, only: checks.map(({ key }) => key) });
  expect([id, tasks.length]).toEqual([name, checks.length]);
  expect(checks.reduce((total, { points }) => total + points, 0)).toBe(100);
});

test("an unknown assignment is told from a missing file", async () => {
  await expect(loadAssignment("os-p4")).rejects.toThrow("Did you mean `os-p3`?");
  await expect(loadAssignment("gone.yaml")).rejects.toThrow("Cannot read gone.yaml: there is no such file.");
});

describe("selection", () => {
  const yaml = withChecks(
    `{ id: a, points: 1, needs: [b], ${STEPS} }`,
    `{ id: b, points: 2, ${STEPS} }`,
    `{ id: slow, points: 0, onRequest: true, ${STEPS} }`,
  );

  test.each([
    [{}, "a=1 b=2", "b a"],
    [{ only: ["r/a"] }, "a=1", "b a"],
    [{ only: ["r/slow"] }, "slow=0", "slow"],
    [{ only: ["r"] }, "a=1 b=2 slow=0", "b a slow"],
    [{ points: { "r/slow": 5, "r/a": 0 } }, "a=0 b=2 slow=5", "b a slow"],
  ])("%j reports %s and runs %s", async (options, reported, run) => {
    const plan = await readPlan({ assignment: fileWith(yaml), ...options });
    expect(plan.reported.map(({ id, points }) => `${id}=${points}`).join(" ")).toBe(reported);
    expect(plan.tasks.map(({ spec }) => spec.id).join(" ")).toBe(run);
  });

  test.each([{ only: ["slow"] }, { points: { "r/slw": 1 } }])(
    "%j is refused, with the nearest name",
    async (options) => {
      await expect(readPlan({ assignment: fileWith(yaml), ...options })).rejects.toThrow("Did you mean `r/slow`?");
    },
  );
});

test("the fingerprint follows a probe's header, and no unrelated file", async () => {
  const assignment = fileWith(withChecks(`{ id: a, points: 1, probes: [p.c], ${STEPS} }`), {
    "p.c": '#include "p.h"',
    "p.h": "",
  });
  const first = await assignmentFingerprint({ assignment });
  writeFileSync(join(assignment, "../other.h"), "x");
  expect(await assignmentFingerprint({ assignment })).toBe(first);
  writeFileSync(join(assignment, "../p.h"), "x");
  expect(await assignmentFingerprint({ assignment })).not.toBe(first);
});
