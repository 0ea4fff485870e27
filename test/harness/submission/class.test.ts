/** Telling a class from one submission, and finding everybody in it. */
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { findSubmissions, loadSubmission } from "../../../harness/submission/index.ts";
import { tar, zip } from "./archives.ts";
import { CHANGED, NAME, onDisk, PATCH, textsOf, under, WHOLE } from "./reference.ts";

const work = (word) => ({ "kernel/vm.c": word });
const [A, B] = [zip(work("a")), zip(work("b"))];
const [IDS_A, IDS_B] = ["9931001_9931002", "9931003_9931004"];
const [ZIP_A, ZIP_B] = [`OS_P3_${IDS_A}.zip`, `OS_P3_${IDS_B}.zip`];
const BOTH = { a: IDS_A, b: IDS_B };

/** The students by the word in their work. */
async function studentsIn(path) {
  const { submissions } = await findSubmissions([path]);
  expect(new Set(submissions.map(({ name }) => name)).size).toBe(submissions.length);
  const pairs = [];
  for (const { path: inner, students } of submissions) {
    const loaded = await loadSubmission(inner, { base: "practice", students }).catch((error) => error);
    pairs.push([
      loaded.tree ? textsOf(loaded.tree)["kernel/vm.c"] : loaded.name,
      (loaded.students ?? students).join("_"),
    ]);
  }
  expect(pairs.length).toBe(new Map(pairs).size);
  return Object.fromEntries(pairs);
}

const CLASSES = {
  zips: [{ [ZIP_A]: A, [ZIP_B]: B, "grades.xlsx": "" }, BOTH],
  "zips, some folders down": [under("os/phase 3", { [ZIP_A]: A, [`late/${ZIP_B}`]: B }), BOTH],
  "zips, some badly named": [
    { [ZIP_A]: A, "final.zip": B, "mine.zip": zip(work("c")) },
    { a: IDS_A, b: "", c: "" },
  ],
  "zips named after people": [
    { "one.zip": A, "two.zip": B, "three.zip": zip(work("c")) },
    { a: "", b: "", c: "" },
  ],
  "zips named after people, in a folder": [
    under("all", { "one.zip": A, "two.zip": B, "three.zip": zip(work("c")) }),
    { a: "", b: "", c: "" },
  ],
  "unpacked folders": [{ ...under(IDS_A, work("a")), ...under(`OS_P3_${IDS_B}/xv6`, work("b")) }, BOTH],
  "Moodle's folders": [
    {
      [`نام یک_1234567_assignsubmission_file/${ZIP_A}`]: A,
      "نام یک_1234567_assignsubmission_file/report.zip": zip({ "report.pdf": "" }),
      "نام یک_1234567_assignsubmission_onlinetext/onlinetext.html": "",
      "Name Two_1234568_assignsubmission_file_/code.zip": zip(under(IDS_B, work("b"))),
      "Name Three_1234569_assignsubmission_file/report.pdf": "",
    },
    { ...BOTH, SubmissionError: "" },
  ],
  "Moodle's flat names": [
    {
      [`Name One_1234567_assignsubmission_file_${ZIP_A}`]: A,
      "Name One_1234567_assignsubmission_file_report.pdf": "",
      "Name Two_1234568_assignsubmission_file_vm.c": "b",
      "Name Two_1234568_assignsubmission_file_trap.c": "",
    },
    { a: IDS_A, b: "" },
  ],
  "Canvas's names": [
    {
      [`onename_123456_7654321_${ZIP_A}`]: A,
      [`twoname_LATE_123457_7654322_OS_P3_${IDS_B}-1.zip`]: B,
      "threename_123458_7654323_code.zip": zip(work("c")),
      "fourname_123459_7654324_vm-1.c": "d",
      "fourname_123459_7654325_trap.c": "",
    },
    { ...BOTH, c: "", d: "" },
  ],
  "Quera's folders": [
    {
      [`phase3/9931001/${ZIP_A}`]: A,
      "phase3/9931001/result.txt": "",
      "phase3/9931003/code.zip": B,
      "phase3/9931003/result.txt": "",
      "phase3/9931005/code.rar": "Rar!\x1a\x07\0",
    },
    { a: IDS_A, b: "9931003", SubmissionError: "9931005" },
  ],
};

describe.each([
  ["a folder", (files) => onDisk(files, "class")],
  ["a zip", (files) => onDisk(zip({ ...files, "__MACOSX/._x.zip": "" }), "download.zip")],
  [
    "a tar.gz",
    (files) => onDisk(gzipSync(tar(Object.entries(files).map(([name, data]) => ({ name, data })))), "class.tar.gz"),
  ],
])("%s of", (_container, pack) => {
  test.each(Object.keys(CLASSES))("%s", async (layout) => {
    const [files, expected] = CLASSES[layout];
    expect(await studentsIn(pack(files))).toEqual(expected);
  });
});

test.each([
  ["a zip of zips with one group's name", zip({ "kernel.zip": A, "user.zip": B, "report.zip": zip({}) }), undefined],
  ["a zip of both phases", zip({ [ZIP_A]: A, [`OS_P2_${IDS_A}.zip`]: B }), undefined],
  ["a badly named zip of code and report", zip({ "code.zip": A, "report.zip": B, "shots.zip": zip({}) }), "final.zip"],
  ["a badly named zip with a zip for each folder", zip({ "kernel.zip": A, "user.zip": B, "mkfs.zip": B }), "final.zip"],
  ["a checkout with zips in it", { ...WHOLE, [ZIP_A]: A, [ZIP_B]: B }, "xv6"],
  ["a folder of changed files", under("xv6", CHANGED), NAME],
  ["a series of patches", { "0001-a.patch": PATCH, "0002-b.patch": PATCH }, "series"],
  ["an unreadable file", "PK\x03\x04", undefined],
])("%s is one submission", async (_case, content, name) => {
  const path = onDisk(content, name);
  expect((await findSubmissions([path])).submissions.map((found) => found.path)).toEqual([path]);
});

test("a term's number in the download's name is not taken for a student's", async () => {
  expect(await studentsIn(onDisk(zip({ [ZIP_A]: A, [ZIP_B]: B }), "OS-14021-Phase 3-55512.zip"))).toEqual(BOTH);
});

test("namesakes are told apart, the uploader is kept, and what is passed over is listed", async () => {
  const folders = ["One_11_assignsubmission_file", "Two_12_assignsubmission_file"];
  const path = onDisk({ [`${folders[0]}/${ZIP_A}`]: A, [`${folders[1]}/${ZIP_A}`]: A, "notes.txt": "" }, "class");
  const { submissions, notes } = await findSubmissions([path, path]);
  expect(submissions.map(({ name, uploader }) => [name, uploader])).toEqual([
    [`${folders[0]}/${ZIP_A}`, "11"],
    [`${folders[1]}/${ZIP_A}`, "12"],
  ]);
  expect(notes[0]).toMatch(/were passed over: notes\.txt\.$/);
});
