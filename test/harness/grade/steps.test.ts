/** Each kind of step, holding and failing, on the practice kernel. */
import { beforeAll, expect, test } from "vitest";
import { BASE, fixture, gradeWith } from "./grading.ts";

const options = { seed: 7, command: "autograde x" };
let result: Awaited<ReturnType<typeof gradeWith>>;
beforeAll(async () => {
  result = await gradeWith(fixture("steps.yaml"), BASE, options);
});

test.each(["text", "console", "pipe", "status", "killed", "tap", "typing", "numbers"])("holds/%s passes", (id) => {
  const { status, score, message, repeat } = result.checks[`holds/${id}`];
  expect([status, score, repeat], message).toEqual(["pass", 1, undefined]);
});

test.each([
  ["text", '`echo axb` finished without printing "a.b".\nWhat was printed:\n  axb'],
  ["order", 'without printing "a" after what was expected before it.'],
  ["echo", "It printed nothing."],
  ["forbidden", 'printed "it broke", and nothing should match /bro.e/.'],
  ["status", "should exit with a status other than 0, but it was killed."],
  ["absent", "The shell ran no program for `nothing`."],
  ["tap", "passed 3 of 4 tests.\nTest 4 (counted) failed: -3 1099511627776 ff wrong%"],
  ["number", "`n` is 95. It should be within 4% of 100."],
  ["hang", "Time ran out after 2 guest seconds of waiting for `actor sleep` to finish."],
  ["flood", "Endless output"],
])("fails/%s earns nothing, says why, and gives the command that repeats it", (id, words) => {
  const check = result.checks[`fails/${id}`];
  expect(check).toMatchObject({ status: "fail", score: 0, repeat: `autograde x --only fails/${id} --seed 7` });
  expect(check.message).toContain(words);
});

test("a step's hint wins over its check's", () => {
  expect([result.checks["fails/text"].hint, result.checks["fails/order"].hint]).toEqual([
    "The check's hint.",
    "The step's hint.",
  ]);
});

test("partial credit is the weighted share of what held", () => {
  expect(result.checks["after/partial"]).toMatchObject({ status: "partial", score: 3.75 });
  expect(result).toMatchObject({ score: 12.75, maxScore: 32 });
});

test("a check runs when what it needs earned anything, and is skipped otherwise", () => {
  expect(result.checks["after/needs-partial"].status).toBe("pass");
  expect(result.checks["after/needs-failed"]).toMatchObject({
    status: "skipped",
    message: expect.stringContaining("fails/text"),
  });
  expect(result.checks["after/needs-skipped"].status).toBe("skipped");
});

test("a transcript holds its own check's console alone", () => {
  expect(result.checks["fails/forbidden"].transcript).toMatch(/^echo it broke\s+it broke\s+(\$ )?$/);
});

test.each(["fails/hang", "after/needs-failed", "after/clock"])(
  "%s alone is as it was among the others",
  async (key) => {
    const alone = await gradeWith(fixture("steps.yaml"), BASE, { ...options, only: [key] });
    expect(alone.checks).toEqual({ [key]: result.checks[key] });
  },
);
