/** Patches that are not a clean diff against the base. */
import { createTwoFilesPatch } from "diff";
import fc from "fast-check";
import { expect, test } from "vitest";
import { applyPatches } from "../../../harness/submission/patch/apply.ts";

const numbered = (word, count = 20) => Array.from({ length: count }, (_, line) => `${word} ${line};\n`).join("");
const TREE = { Makefile: numbered("rule"), "kernel/vm.c": numbered("vm"), "user/sh.c": numbered("sh") };
const VM = TREE["kernel/vm.c"];
const EDITED = VM.replace("vm 10;", "shared;");

const diff = (from, to, before, after) => createTwoFilesPatch(from, to, before, after);
const edit = diff("a/kernel/vm.c", "b/kernel/vm.c", VM, EDITED);

function apply(text, tree = TREE) {
  const { texts, notes } = applyPatches([{ path: "cow.patch", text }], new Map(Object.entries(tree)));
  return { files: Object.fromEntries(texts), notes };
}

test.each([
  ["kernel/vm.c", "kernel/vm.c"],
  ["/home/user/old/kernel/vm.c", "/home/user/new/kernel/vm.c"],
  ["kernel/vm.c.orig", "kernel/vm.c"],
  ["a/vm.c", "b/vm.c"],
  ["..\\base\\kernel\\vm.c", ".\\kernel\\vm.c"],
])("%s and %s name kernel/vm.c", (from, to) => {
  const text = edit.replace("--- a/kernel/vm.c", () => `--- ${from}`).replace("+++ b/kernel/vm.c", () => `+++ ${to}`);
  expect(apply(text)).toEqual({ files: { ...TREE, "kernel/vm.c": EDITED }, notes: [] });
});

test.each(["b/cmake-build-debug/Makefile", "b/backup/user/sh.c", "elsewhere/docs/Makefile"])(
  "a new %s leaves its namesake in the tree alone",
  (path) => {
    for (const from of ["/dev/null", path.replace(/^b/, "a")]) {
      const added = diff(from, path, "", "other\n");
      expect(apply(added + edit).files).toMatchObject({ ...TREE, "kernel/vm.c": EDITED });
      expect(apply(added).files).toMatchObject(TREE);
    }
  },
);

test("files are renamed and deleted", () => {
  const rename =
    "diff --git a/user/sh.c b/user/shell.c\nsimilarity index 100%\nrename from user/sh.c\nrename to user/shell.c\n";
  const removal = `diff --git a/kernel/vm.c b/kernel/vm.c\ndeleted file mode 100644\n${diff("a/kernel/vm.c", "/dev/null", VM, "").replace(/^=+\n/, "")}`;
  expect(apply(rename + removal).files).toEqual({ Makefile: TREE.Makefile, "user/shell.c": TREE["user/sh.c"] });
});

test("a patch whose lines have moved and lost their spaces applies, with a note", () => {
  const moved = `// new\n// lines\n${VM.replace("vm 9;", "  vm   9;")}`;
  const { files, notes } = apply(edit, { ...TREE, "kernel/vm.c": moved });
  expect(files["kernel/vm.c"]).toBe(moved.replace("vm 10;", "shared;"));
  expect(notes).toEqual([expect.stringMatching(/matched loosely.*kernel\/vm\.c/)]);
});

test("a new file that diff only named is pointed out", () => {
  expect(apply(`${edit}Only in b/user: big.c\nOnly in b/user: big.o\n`).notes).toEqual([
    expect.stringMatching(/lacks their text.*: big\.c\.$/),
  ]);
});

test.each([
  [edit, { ...TREE, "kernel/vm.c": numbered("other") }, /does not apply.* near kernel\/vm\.c:7 .*--earlier/],
  [edit, { Makefile: "" }, /changes kernel\/vm\.c, which the base does not have/],
  [edit.slice(0, -12), TREE, /cow\.patch is not a readable unified diff/],
  ["11c11\n< vm 10;\n---\n> shared;\n", TREE, /names no file\. Make it with `git diff`/],
])("a patch that cannot be used says why (%#)", (text, tree, message) => {
  expect(() => apply(text, tree)).toThrow(message);
});

test("any diff gives the file that it was made from", () => {
  const line = fc.constantFrom("a\n", "b\n", "\n", "-- c\n", "++ d\n", "@@ e\n", "\tf\n", "\x1b[1mg\n");
  const file = fc
    .tuple(fc.array(line, { maxLength: 30 }), fc.constantFrom("end\n", "end"))
    .map((x) => x.flat().join(""));
  const property = fc.property(file, file, (before, after) => {
    fc.pre(before !== after);
    const { files } = apply(diff("a/kernel/vm.c", "b/kernel/vm.c", before, after), { "kernel/vm.c": before });
    expect(files).toEqual({ "kernel/vm.c": after });
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
