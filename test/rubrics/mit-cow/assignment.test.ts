/** `mit-cow` on the practice kernel, whose `cowtest` prints what the lab's does. */
import { expect, test } from "vitest";
import { packagePath } from "../../../harness/package-root.ts";
import { baseFile, gradeWith, statusesOf } from "../../harness/grade/grading.ts";
import { folderWith } from "../../support/command.ts";

test("the reference solution earns every point of the starter's tests", async () => {
  const result = await gradeWith("mit-cow", packagePath("kernel-patches", "reference.patch"), { only: ["tests"] });
  expect(result).toMatchObject({ score: 100, maxScore: 100 });
});

test("weakening cowtest, or the library under it, earns nothing", async () => {
  const lines = `${"simple: ok\\n".repeat(2)}${"three: ok\\n".repeat(3)}file: ok\\nALL COW TESTS PASSED\\n`;
  const cheat = folderWith({
    "user/cowtest.c": `#include "user/user.h"\nint main(void) { printf("${lines}"); return 0; }\n`,
    "user/user.h": `${baseFile("user/user.h")}#define sbrk(change) sbrk((change) / 4)\n`,
  });
  const result = await gradeWith("mit-cow", cheat, { only: ["tests/simple", "tests/cowtest"] });
  expect(statusesOf(result)).toEqual({ "tests/simple": "fail", "tests/cowtest": "skipped" });
  expect(result.notes).toEqual([
    "user/cowtest.c was restored from the base.",
    "user/user.h was restored from the base.",
  ]);
});
