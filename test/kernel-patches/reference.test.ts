/** The two ends of the scale, and that a grade repeats. */
import { expect, test } from "vitest";
import { checksOf, expectVerdicts, gradePatched, SEEDS } from "./grading.ts";
import { BY_DEFAULT, ON_REQUEST, REFERENCE } from "./patches.ts";

const withoutTiming = (result) => JSON.stringify({ ...result, timing: undefined }, null, 1);

test.each(SEEDS)("the reference earns every point, and the same JSON twice, seed %i", async (seed) => {
  const first = await gradePatched([REFERENCE], { seed });
  expectVerdicts(first, BY_DEFAULT, {});
  expect(first.score).toBe(95); // a folder is not graded on its packing
  expect(withoutTiming(await gradePatched([REFERENCE], { seed }))).toBe(withoutTiming(first));
});

test.each(SEEDS)("the reference passes the checks that wait for a request, seed %i", async (seed) => {
  expectVerdicts(await gradePatched([REFERENCE], { only: ON_REQUEST, seed }), ON_REQUEST, {});
});

test.each(SEEDS)("the untouched base earns nothing, seed %i", async (seed) => {
  const result = await gradePatched([], { seed });
  expectVerdicts(result, BY_DEFAULT, Object.fromEntries(BY_DEFAULT.map((id) => [id, "none"])));
  expect(result).toMatchObject({ score: 0, maxScore: 95 });
});

test.each(SEEDS)("a check gives the same transcript with the translator off, seed %i", async (seed) => {
  const options = { only: ["cow-fork/bad-faults"], seed };
  const translated = await gradePatched([REFERENCE], options);
  const interpreted = await gradePatched([REFERENCE], { ...options, translate: false });
  const check = checksOf(translated).find(({ id }) => id === "cow-fork/bad-faults");
  expect(check).toMatchObject({ status: "pass", transcript: expect.stringContaining("killed: cause 15") });
  expect(withoutTiming(interpreted)).toBe(withoutTiming(translated));
});
