/** Results made by hand, for tests of what reads them. */
import { withTotals } from "../../harness/points.ts";

export function check(id, status, score, maxScore, more = {}) {
  return {
    id,
    title: `Title of ${id}`,
    status,
    score,
    maxScore,
    message: `About ${id}.`,
    visibility: "visible",
    ...more,
  };
}

/** `rubrics` maps each rubric's id to its checks. */
export function result(rubrics, more = {}) {
  return withTotals({
    submission: "OS_P3_9931001_9931002.zip",
    students: ["9931001", "9931002"],
    status: "graded",
    score: 0,
    maxScore: 0,
    seed: 1,
    notes: [],
    assignment: "os-p3",
    rubrics: Object.entries(rubrics).map(([id, checks]) => ({
      id,
      title: `Rubric ${id}`,
      score: 0,
      maxScore: 0,
      checks,
    })),
    ...more,
  });
}

/** One check of each status, and advice: 15 of 40 points, with 9 open. */
export function mixedResult(more = {}) {
  const failure = {
    message: "The child saw the parent's store.\nThe entry is still writable.",
    hint: "Clear PTE_W.",
    repeat: "autograde a.zip --only fork/isolates --seed 1",
    locations: [{ file: "kernel/vm.c", line: 310, label: "uvmcopy" }],
    transcript: "$ probe\npanic: kfree\n",
  };
  return result(
    {
      fork: [
        check("shares", "pass", 12, 12),
        check("isolates", "fail", 0, 10, failure),
        check("faults", "partial", 3, 6),
        check("leak", "skipped", 0, 3, { message: "Not run, because it needs fork/isolates, which failed." }),
      ],
      top: [check("usage", "review", 0, 5), check("total", "error", 0, 4)],
      extra: [check("copyout", "fail", 0, 0)],
    },
    more,
  );
}

/** Two results with `text` in every place that a submission or its kernel can fill. */
export function resultsQuoting(text) {
  const locations = [{ file: text, line: 1, label: text }];
  const pages = [{ address: 0x5000, frame: 0x87000000, flags: text, writable: true }];
  const evidence = [
    { kind: "top", load: text, command: text, screen: text, figures: [{ name: text, shown: text, actual: text }] },
    { kind: "pages", moments: [{ title: text, processes: [{ name: text, pages }] }] },
  ];
  const fields = { message: text, hint: text, repeat: text, transcript: text, locations, evidence };
  const override = { reason: text, status: "review", score: 0 };
  const diff = `--- a/${text}\n+++ b/${text}\n@@ -1 +1 @@\n-${text}\n+${text}\n`;
  const common = { submission: text, students: [text], notes: [text], base: text, diff };
  return [
    result({ fork: [check("a", "fail", 0, 5, fields), check("b", "partial", 1, 2, { ...fields, override })] }, common),
    result({ fork: [check("a", "skipped", 0, 5)] }, { ...common, status: "build-failed", message: text, locations }),
  ];
}
