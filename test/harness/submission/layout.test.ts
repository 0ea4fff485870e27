/** Where files go when the upload does not say, and what is refused because nothing says. */
import { expect, test } from "vitest";
import { zip } from "./archives.ts";
import { BASE, CHANGED, load, only, textsOf, under, WHOLE } from "./reference.ts";

const edited = (path) => `${BASE[path]}// edited\n`;
const PROGRAM = '#include "user/user.h"\nint main(void) { return 0; }\n';

async function changesOf(files) {
  const texts = textsOf((await load(zip(files))).tree);
  return only(texts, (path) => texts[path] !== BASE[path]);
}

test("flat files of one name are told apart by their content", async () => {
  expect(await changesOf({ "print.c": edited("user/print.c"), "print (1).c": edited("kernel/print.c") })).toEqual({
    "kernel/print.c": edited("kernel/print.c"),
    "user/print.c": edited("user/print.c"),
  });
});

test("new flat files go where the Makefile and the #include lines look for them", async () => {
  const files = {
    Makefile: BASE.Makefile.replace("$K/vm.o", "$K/vm.o $K/cow.o $K/plus.o").replace(
      "$@ README",
      "$@ README user/words.txt",
    ),
    "kernel/cow.c": '#include "cow.h"\n',
    "kernel/cow.h": '#include "deep.h"\n',
    "kernel/plus.cpp": "",
    "kernel/deep.h": "int deep;\n",
    "user/words.txt": "one two\n",
    "user/forgotten.c": PROGRAM,
    "user/pipe.c": PROGRAM,
  };
  const flat = Object.entries(files).map(([path, data]) => ({ name: path.split("/").at(-1), data }));
  expect(await changesOf(flat)).toEqual(files);
});

test("a forgotten copy of a kernel header among the programs does not replace it", async () => {
  const files = { "kernel/vm.c": edited("kernel/vm.c"), "user/riscv.h": edited("kernel/riscv.h") };
  expect(await changesOf(files)).toEqual(files);
});

test("a file beside its marked copy wins, and so does one outside an inner archive", async () => {
  const backup = zip({ "kernel/vm.c": "older" });
  const changes = await changesOf({ "kernel/vm.c": "newer", "kernel/vm - Copy.c": "older", "backup.zip": backup });
  expect(changes["kernel/vm.c"]).toBe("newer");
});

test("usys.S counts only when a new call was added to it in place of usys.pl", async () => {
  const stubs = "li a7, SYS_fork\nli a7, SYS_extra\n";
  const numbered = { "kernel/syscall.h": `${BASE["kernel/syscall.h"]}#define SYS_extra 40\n` };
  const script = { "user/usys.pl": `${BASE["user/usys.pl"]}entry("extra");\n` };
  expect(await changesOf({ ...numbered, "user/usys.S": stubs })).toEqual({ ...numbered, "user/usys.S": stubs });
  expect(await changesOf({ ...numbered, ...script, "user/usys.S": stubs })).toEqual({ ...numbered, ...script });
  expect(await changesOf({ Makefile: BASE.Makefile, "user/usys.S": stubs })).toEqual({});
});

test("a whole tree's own backup folder and configuration stay out of it", async () => {
  const { tree } = await load(zip({ ...WHOLE, ...under("old", BASE), "autograde.yaml": "build: make\n" }));
  expect(textsOf(tree)).toEqual(WHOLE);
});

test.each([
  [
    "two versions of a file",
    { ...under("ours", CHANGED), "theirs/kernel/vm.c": edited("kernel/vm.c") },
    "There are two different versions of kernel/vm.c: ours/kernel/vm.c and theirs/kernel/vm.c.",
  ],
  [
    "a flat file that could be either of two",
    { "print.c": "int rewritten;\n" },
    "print.c came without its folder, and could be kernel/print.c or user/print.c.",
  ],
  ["a file that is also a folder", { "kernel/vm.c/a.c": "" }, "kernel/vm.c is both a file and a folder."],
  ["only a report", { "report.pdf": "%PDF" }, "holds no source file and no patch, only report.pdf."],
  [
    "sources that belong nowhere",
    { "homework.c": "int x;\n" },
    "None of its source files has a place in the tree: homework.c.",
  ],
])("%s is refused", async (_case, files, message) => {
  await expect(load(zip(files))).rejects.toMatchObject({
    name: "SubmissionError",
    message: expect.stringContaining(message),
  });
});
