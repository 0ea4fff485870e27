/** Grades the practice kernel under patches, and holds the verdicts against a patch's header. */
import { cp, mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { grade } from "../../harness/index.ts";
import { BY_DEFAULT, KERNEL_PATCHES, ON_REQUEST, REFERENCE } from "./patches.ts";

function readSeeds(text) {
  if (!/^\d+(,\d+)*$/.test(text)) throw new Error(`AUTOGRADE_TEST_SEEDS is "${text}"; expected a list like 1,2,3.`);
  return text.split(",").map(Number);
}

export const SEEDS = readSeeds(process.env.AUTOGRADE_TEST_SEEDS ?? "1");

export async function gradePatched(patches, options = {}) {
  const scratch = await mkdtemp(join(tmpdir(), "autograde-patched-"));
  const tree = join(scratch, "tree");
  try {
    await cp(join(KERNEL_PATCHES, "base"), tree, { recursive: true });
    for (const patch of patches)
      await execa("patch", ["-p1", "--fuzz=0", "--no-backup-if-mismatch", "-E", "-i", patch], { cwd: tree });
    return await grade(tree, { base: "practice", ...options });
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}

export function checksOf(result) {
  return result.rubrics.flatMap((rubric) =>
    rubric.checks.map((check) => ({ ...check, id: `${rubric.id}/${check.id}` })),
  );
}

/** What a check earned, in a header's words. `review` and `error` stay as they are, so that no header matches them. */
function creditOf({ status, score, maxScore }, expected) {
  if (status === "partial") return expected === "half" && score === maxScore / 2 ? "half" : "part";
  return (status === "fail" || status === "skipped") && score === 0 ? "none" : status;
}

/** Asserts that exactly the checks in `ran` ran, and that exactly those in `fails` did not pass. */
export function expectVerdicts(result, ran, fails) {
  expect(result.status, result.message).toBe("graded");
  const checks = checksOf(result);
  expect(checks.map(({ id }) => id).sort()).toEqual([...ran].sort());
  const failed = checks.filter(({ status }) => status !== "pass");
  const credits = Object.fromEntries(failed.map((check) => [check.id, creditOf(check, fails[check.id])]));
  const messages = failed.map(({ id, status, message }) => `${id} ${status}: ${message}\n`).join("");
  expect(credits, messages).toEqual(fails);
  if (failed.length === 0) expect(result.score).toBe(result.maxScore);
}

/** Declares a test for each patch on each seed. */
export function testPatches(patches) {
  for (const { name, path, fails, alsoPasses } of patches) {
    const requested = ON_REQUEST.filter((id) => id in fails || alsoPasses.includes(id));
    const only = [...BY_DEFAULT, ...requested];
    test.each(SEEDS)(`${name}, seed %i`, async (seed) => {
      expectVerdicts(await gradePatched([REFERENCE, path], { only, seed }), only, fails);
    });
  }
}
