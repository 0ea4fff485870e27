/** The starter tree in each of its forms, and the choice of its revision. */
import { appendFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import { withoutSecrets } from "../../../harness/submission/base/remote.ts";
import { checkBase } from "../../../harness/submission/index.ts";
import { folderWith, writeFiles } from "../../support/command.ts";
import { tar, zip } from "./archives.ts";
import {
  BASE,
  CHANGED,
  commit,
  git,
  load,
  onDisk,
  only,
  repositoryWith,
  rewritten,
  textsOf,
  under,
  WHOLE,
} from "./reference.ts";

const WORK = zip(CHANGED);

/** Next year's starter: the student sends one of the files that it changes, and not the other. */
const NEXT_YEAR = {
  "kernel/vm.c": BASE["kernel/vm.c"].replaceAll("uvmcopy", "copy_space"),
  "kernel/proc.c": BASE["kernel/proc.c"].replaceAll("uvmcopy", "copy_space"),
};

/** Solved in other words, but for the line that it adds to the Makefile. */
const SOLUTION = {
  ...rewritten(CHANGED, (text, path) =>
    text.replace(/^.*;$/gm, (line) => (BASE[path]?.includes(line) ? line : `${line} // ours`)),
  ),
  "kernel/fs.c": "// staff\n",
};

/** Last year's starter, this year's and next year's, with the staff's solution on a branch. */
function history() {
  const folder = repositoryWith({ ...BASE, "kernel/trap.c": "void old(void);\n", "kernel/fs.c": "// old\n" });
  const old = commit(folder, 1);
  writeFiles(folder, BASE);
  const handedOut = commit(folder, 100);
  git(folder, ["checkout", "-q", "-b", "solution"]);
  writeFiles(folder, SOLUTION);
  commit(folder, 101);
  git(folder, ["checkout", "-q", "main"]);
  writeFiles(folder, NEXT_YEAR);
  return { folder, old, handedOut, newest: commit(folder, 400) };
}

function gitDiff() {
  const checkout = repositoryWith(BASE);
  commit(checkout);
  writeFiles(checkout, CHANGED);
  commit(checkout, 2);
  return git(checkout, ["diff", "HEAD~1"]);
}

function useOwnCache() {
  vi.stubEnv("AUTOGRADE_CACHE", folderWith());
  onTestFinished(() => vi.unstubAllEnvs());
}

test.each([
  ["a folder that was built", () => onDisk({ ...BASE, "kernel/vm.o": "\0", "user/usys.S": "" }, "starter")],
  ["a zip", () => onDisk(zip(under("starter-main", BASE)), "starter")],
  ["a tar.gz", () => onDisk(gzipSync(tar(under("a/b", BASE))), "starter")],
])("the base may be %s", async (_form, make) => {
  const { tree, base, notes } = await load(WORK, undefined, { base: make() });
  expect([textsOf(tree), textsOf(base.tree), base.label, notes]).toEqual([WHOLE, BASE, "starter", []]);
});

test.each([
  ["changed files", () => WORK, undefined],
  ["a whole tree", () => WHOLE, "work"],
  ["a patch", gitDiff, "cow.patch"],
])("the revision that %s descends from is chosen, and named", async (_form, make, name) => {
  const { folder, handedOut } = history();
  const { tree, base, notes } = await load(make(), name, { base: folder });
  expect([textsOf(tree), base.label]).toEqual([WHOLE, `starter#${handedOut}`]);
  expect(notes).toEqual([expect.stringContaining(`${handedOut} of 2023-04-10 fits the submission best`)]);
});

test("a line in common does not earn the staff's solution, but a copy of another branch is known as one", async () => {
  const { folder } = history();
  const fileOfBase = async (files) =>
    textsOf((await load(zip(files), undefined, { base: folder })).tree)["kernel/fs.c"];
  expect(await fileOfBase({ Makefile: SOLUTION.Makefile })).toBe(BASE["kernel/fs.c"]);
  expect(await fileOfBase(only(SOLUTION, (path) => path in CHANGED))).toBe("// staff\n");
});

test("work that fits all revisions alike gets the folder as it stands, and a named revision is obeyed", async () => {
  const { folder, old } = history();
  writeFiles(folder, { README: "not committed\n" });
  const work = zip({ "user/new.c": "int main(void) {}\n" });
  const baseOf = async (base) => textsOf((await load(work, undefined, { base })).base.tree);
  expect(await baseOf(folder)).toEqual({ ...BASE, ...NEXT_YEAR, README: "not committed\n" });
  expect((await baseOf(`${folder}#${old}`))["kernel/fs.c"]).toBe("// old\n");
  expect((await baseOf(`${folder}#solution`))["kernel/fs.c"]).toBe("// staff\n");
});

test("a git URL is cloned once, kept up to date, and still serves when it cannot be reached", async () => {
  useOwnCache();
  const { folder, handedOut } = history();
  const url = pathToFileURL(folder).href;
  expect(await checkBase(url)).toEqual([]);
  git(folder, ["tag", "v3", handedOut]);
  expect(await checkBase(`${url}#v3`)).toEqual([]);

  rmSync(folder, { recursive: true });
  expect(await checkBase(url)).toEqual([expect.stringMatching(/cannot be reached, so the copy from an earlier run/)]);
  const { tree, base } = await load(WORK, undefined, { base: url });
  expect([textsOf(tree), base.label]).toEqual([WHOLE, `${url}#${handedOut}`]);
});

test("a repository's own configuration is not read", async () => {
  const { folder, handedOut } = history();
  appendFileSync(join(folder, ".git/config"), "[this would stop git\n");
  expect(() => git(folder, ["log"])).toThrow(/bad config/);
  expect((await load(WORK, undefined, { base: folder })).base.label).toBe(`starter#${handedOut}`);
});

test("a token in a URL is not shown", () => {
  expect(withoutSecrets("at https://me:token@example.invalid/x.git#v1")).toBe("at https://example.invalid/x.git#v1");
});

test.each([
  ["missing", () => join(folderWith(), "nowhere"), /nowhere does not exist/],
  ["not a whole tree", () => onDisk(CHANGED, "part"), /It is not a whole tree/],
  ["a damaged archive", () => onDisk(zip(BASE).subarray(0, 999)), /damaged or incomplete zip/],
  ["a revision of a plain folder", () => `${onDisk(BASE, "plain")}#v1`, /no git repository, so it has no revisions/],
  ["an unknown revision", () => `${history().folder}#v9`, /has no revision v9/],
  ["a URL of nothing", () => pathToFileURL(join(folderWith(), "nowhere")).href, /git says: .*nowhere/],
  ["not given", () => undefined, /holds changed files and not a whole tree.*\nPass --base/],
])("a base that is %s is the set-up's fault", async (_case, make, message) => {
  useOwnCache();
  await expect(load(WORK, undefined, { base: make() })).rejects.toMatchObject({
    name: "SetupError",
    message: expect.stringMatching(message),
  });
});
