/** What is made of an archive's name. */
import { expect, test } from "vitest";
import { ownName, studentIds } from "../../../harness/submission/names.ts";
import { zip } from "./archives.ts";
import { CHANGED, load, NAME, STUDENTS, under } from "./reference.ts";

test.each([
  `${NAME}.zip`,
  "OS_P3_۹۹۳۱۰۰۱_۹۹۳۱۰۰۲.zip",
  "OS_P٣_٩٩٣١٠٠١_٩٩٣١٠٠٢.zip",
  `\u200f${NAME}\u200e.zip`,
  `${NAME} (1).zip`,
  `${NAME}(۲).zip`,
  `${NAME} - Copy (2).zip`,
  `${NAME} copy 2.zip`,
  `${NAME}.zip.zip`,
  `${NAME} (1).zip.zip`,
  `First Last_1234567_assignsubmission_file_${NAME}.zip`,
  `lastfirst_LATE_123456_7654321_${NAME}-1.zip`,
])("%s is the name that was asked for", (name) => {
  expect([ownName(name), studentIds(name)]).toEqual([`${NAME}.zip`, STUDENTS]);
});

test.each([
  ["project_9931001_9931002_final.zip", STUDENTS],
  ["os_p3_9931001-9931002.tar.gz", STUDENTS],
  ["phase3 2024.zip", []],
  ["First Last_1234567_assignsubmission_file_code.zip", []],
])("%s holds the ids %j", (name, ids) => {
  expect(studentIds(name)).toEqual(ids);
});

test("ids that the name lacks are taken from the folder inside", async () => {
  const { students, packing } = await load(zip(under(NAME, CHANGED)), "final.zip");
  expect([students, packing.archiveName]).toEqual([STUDENTS, "final.zip"]);
});
