/** `autograde pack`, through the real command, and the zip that it writes. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { loadSubmission, packChanges, zipFiles } from "../../../harness/submission/index.ts";
import { withUpload } from "../../../harness/submission/upload/index.ts";
import { autograde, folderWith, writeFiles } from "../../support/command.ts";
import { BASE, CHANGED, commit, load, NAME, repositoryWith, STUDENTS, textsOf, under, WHOLE } from "./reference.ts";

const CONFIG = { "autograde.yaml": "base: practice\n" };
const zipsIn = (folder) => readdirSync(folder).filter((name) => name.endsWith(".zip"));

test("it zips just the changed files, in one folder; a later tree that does not build leaves that zip alone", async () => {
  const cwd = folderWith({ ...WHOLE, ...CONFIG, "kernel/vm.o": "\0", "notes.md": "" });
  const zip = join(cwd, `${NAME}.zip`);
  const packed = await autograde(["pack", "9931001", "۹۹۳۱۰۰۲"], { cwd });
  expect([packed.exitCode, packed.stderr]).toEqual([0, ""]);
  expect(packed.stdout).toContain(`Wrote ${NAME}.zip: ${Object.keys(CHANGED).length} files. It builds on practice.`);
  expect(await withUpload(zip, async ({ entries }) => entries.map(({ path }) => path))).toEqual(
    Object.keys(under(NAME, CHANGED)),
  );
  expect(textsOf((await loadSubmission(zip, { base: "practice" })).tree)).toEqual(WHOLE);

  const bytes = readFileSync(zip);
  writeFiles(cwd, { "kernel/vm.c": `not C\n${WHOLE["kernel/vm.c"]}` });
  const broken = await autograde(["pack", ...STUDENTS], { cwd });
  expect(broken.exitCode).toBe(1);
  expect(broken.stderr).toMatch(/No zip was written, because it would not build\..*kernel\/vm\.c:1/s);
  expect(readFileSync(zip).equals(bytes)).toBe(true);
});

test.each([
  ["a name in place of an id", ["me"], WHOLE, 2, /Expected a student id: 5 to 12 digits/],
  ["no base", STUDENTS, WHOLE, 2, /pack needs the tree that you started from/],
  ["no change", STUDENTS, { ...BASE, ...CONFIG }, 1, /nothing to pack: no file differs from the base, practice/],
])("%s is refused", async (_case, ids, files, exitCode, message) => {
  const cwd = folderWith(files);
  expect(await autograde(["pack", ...ids], { cwd })).toMatchObject({
    exitCode,
    stderr: expect.stringMatching(message),
  });
  expect(zipsIn(cwd)).toEqual([]);
});

test("where the changed files alone would fit a newer revision of the base, the files that tell them apart join", async () => {
  const base = repositoryWith(BASE);
  commit(base, 1);
  writeFiles(base, { "kernel/fs.c": "int next_year;\n" });
  commit(base, 2);
  const work = await load(WHOLE, "work", { base });
  const { paths, packed } = await packChanges(work, base, join(folderWith(), `${NAME}.zip`));
  expect(paths).toEqual([...Object.keys(CHANGED), "kernel/fs.c"].sort());
  expect(textsOf(packed.tree)).toEqual(WHOLE);
});

test("the same files give the same bytes in any order, at any time and place", async () => {
  const files = [
    ["b.c", Buffer.from("b")],
    ["a.c", Buffer.from("a")],
  ];
  const first = await zipFiles(NAME, new Map(files));
  onTestFinished(() => void vi.useRealTimers().unstubAllEnvs());
  vi.stubEnv("TZ", "Asia/Tehran").setSystemTime(new Date(2031, 5, 5));
  expect(await zipFiles(NAME, new Map(files.toReversed()))).toEqual(first);
});
