/** A group's earlier submission as a layer. The reference is split in two: its new system call came first. */
import { expect, test } from "vitest";
import { grade } from "../../../harness/index.ts";
import { folderWith } from "../../support/command.ts";
import { zip } from "./archives.ts";
import { BASE, CHANGED, load, onDisk, only, textsOf, under, WHOLE } from "./reference.ts";

const isEarlier = (path) => /stats\.[ch]|syscall\.h|user\.h|usys\.pl/.test(path);
const PHASE_2 = { ...only(CHANGED, isEarlier), "kernel/vm.c": `${BASE["kernel/vm.c"]}// replaced since\n` };
const PHASE_3 = only(CHANGED, (path) => !isEarlier(path));
const OURS = "OS_P2_9931002_9931001.zip";
const OTHER = zip({ "kernel/fs.c": "another group's" });

const loadOver = (files, work = zip(PHASE_3)) => load(work, undefined, { earlier: folderWith(files) });

test.each([
  ["changed files", { [OURS]: zip(PHASE_2) }],
  ["a whole tree", { [OURS]: zip(under("xv6", { ...BASE, ...PHASE_2 })) }],
  ["a folder", under("9931001_9931002", PHASE_2)],
  ["one partner's, from another pairing", { "OS_P2_9931002_9931077.zip": zip(PHASE_2) }],
  ["the pair's, rather than one partner's", { [OURS]: zip(PHASE_2), "OS_P2_9931001_9931077.zip": OTHER }],
  [
    "each partner's copy",
    { [`A_11_assignsubmission_file/${OURS}`]: zip(PHASE_2), [`B_12_assignsubmission_file/${OURS}`]: zip(PHASE_2) },
  ],
])("the earlier submission may be %s", async (_form, files) => {
  const { tree, layered, notes } = await loadOver({ ...files, "OS_P2_9931003_9931004.zip": OTHER });
  expect([textsOf(tree), layered]).toEqual([WHOLE, true]);
  expect(notes).toEqual([expect.stringMatching(/^The earlier submission .*9931002.* was laid under it/)]);
});

test("a whole tree leans on nothing, and a group with no earlier submission is told so", async () => {
  expect(textsOf((await loadOver({ [OURS]: OTHER }, zip(WHOLE))).tree)).toEqual(WHOLE);
  expect(await loadOver({ "OS_P2_9931003_9931004.zip": OTHER })).toMatchObject({
    layered: false,
    notes: ["No earlier submission was laid under it: none is from 9931001 or 9931002."],
  });
});

test.each([
  [{ [OURS]: "Rar!\x1a\x07\0" }, /The earlier submission OS_P2.* cannot be read; mend or remove it\. .* RAR/],
  [{ "P2_9931001.zip": zip(PHASE_2), "P2_9931002.zip": OTHER }, /different earlier submissions: P2_9931001\.zip and/],
])("trouble with the earlier submissions is staff's, not the student's (%#)", async (files, message) => {
  await expect(loadOver(files)).rejects.toMatchObject({ name: "SetupError", message: expect.stringMatching(message) });
});

test("without its layer, the result names what is missing and the flag that supplies it", async () => {
  const result = await grade(onDisk(zip(PHASE_3)), { base: "practice", only: ["cow-fork/cow-flag"] });
  expect(result.status).toBe("build-failed");
  expect(result.message).toMatch(/Neither the base nor the files that were sent provide \w+.*--earlier/);
});
