import { expect, test } from "vitest";
import { archiveName, changedFilesOnly } from "../../../rubrics/os-p3/submission.ts";

function judge(check, packing) {
  const notes = [];
  const whole = { archiveName: "OS_P3_1_2.zip", copiesTree: false, buildProducts: [], strayFiles: [], ...packing };
  const { status } = check.run({ submission: { packing: whole }, options: {}, note: (text) => notes.push(text) });
  return [status, notes.length];
}

test.each([
  ["OS_P3_9931001_9931002.zip", "pass", 0],
  ["OS_P3_9931001.zip", "pass", 1],
  ["os_p3_9931001_9931002.ZIP", "pass", 1],
  ["OS_P3_9931001_9931002.tar.gz", "pass", 1],
  ["OS_P2_9931001_9931002.zip", "fail", 0],
  ["OS_P3_first_second.zip", "fail", 0],
  ["OS_P3_9931001_9931002_final.zip", "fail", 0],
  ["project.zip", "fail", 0],
])("the name %s is a %s, with %i notes", (name, status, notes) => {
  expect(judge(archiveName, { archiveName: name })).toEqual([status, notes]);
});

test.each([
  [{}, "pass", 0],
  [{ strayFiles: ["report.pdf"] }, "pass", 1],
  [{ copiesTree: true }, "fail", 0],
  [{ buildProducts: ["kernel/vm.o"] }, "fail", 0],
])("the packing %j is a %s, with %i notes", (packing, status, notes) => {
  expect(judge(changedFilesOnly, packing)).toEqual([status, notes]);
});
