/** The reference solution, handed in in every way that students do. The grader sees a form only through its tree. */
import { spawnSync } from "node:child_process";
import { basename } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { grade } from "../../../harness/index.ts";
import { loadSubmission } from "../../../harness/submission/index.ts";
import { folderWith, writeFiles } from "../../support/command.ts";
import { tar, zip } from "./archives.ts";
import {
  BASE,
  CHANGED,
  commit,
  git,
  load,
  NAME,
  onDisk,
  only,
  PATCH,
  renamed,
  repositoryWith,
  rewritten,
  STUDENTS,
  textsOf,
  under,
  WHOLE,
} from "./reference.ts";

const CLEAN = under(NAME, CHANGED);
const FLAT = renamed(CHANGED, basename);
const inKernel = (path) => path.startsWith("kernel/");
const crlf = (text) => text.replaceAll("\n", "\r\n");
const utf16 = (text) => Buffer.from(text, "utf16le");
const namedInBytes = (folder) =>
  Object.entries(CHANGED).map(([path, data]) => ({ name: Buffer.from(`${folder}/${path}`, "latin1"), data }));

const LITTER = {
  "__MACOSX/._Makefile": "\0\x05\x16\x07",
  [`__MACOSX/${NAME}/kernel/._vm.c`]: "\0\x05\x16\x07",
  ...under(NAME, { ".DS_Store": "\0", "kernel/._trap.c": "\0", "kernel/vm.c:Zone.Identifier": "[ZoneTransfer]" }),
};
const PRODUCTS = {
  "kernel/vm.o": "\x7fELF",
  "kernel/vm.d": "kernel/vm.o: /home/someone/vm.c",
  "kernel/kernel": "\x7fELF",
  "kernel/kernel.asm": "nop",
  "user/_top": "\x7fELF",
  "user/usys.S": ".global fork\nfork:\n li a7, SYS_fork\n",
  "fs.img": Buffer.alloc(5 << 20),
};
const PLACED = /came without their folders/;
const CONVERTED = /Line ends or encodings were converted/;
const RESPELLED = /Names were read as the build spells them/;

/** What each holds, and the note that it earns. */
const ARCHIVES = {
  "changed files in one folder": [() => zip(CLEAN)],
  "no folder": [() => zip(CHANGED)],
  "a whole tree": [() => zip(under("xv6-riscv", WHOLE))],
  "a whole tree without mkfs": [() => zip(only(WHOLE, (path) => path !== "mkfs/mkfs.c")), /taken from the base: mkfs/],
  "five folders deep": [() => zip(under("a/b c/os/phase 3/final", CHANGED)), /top of the tree .* a\/b c\/os/],
  "below a folder named user": [() => zip(under("home/user/xv6", CHANGED)), /top of the tree .* home\/user\/xv6/],
  "in a folder named kernel": [() => zip(under("kernel", CHANGED))],
  "flat files": [() => zip(FLAT), PLACED],
  "flat files in a folder": [() => zip(under(NAME, FLAT)), PLACED],
  "flat files in a folder named kernel": [() => zip(under("kernel", FLAT)), PLACED],
  "flat files in folders of their own naming": [
    () => zip(renamed(CHANGED, (path) => `${path in BASE ? "changed" : "added"}/${basename(path)}`)),
    PLACED,
  ],
  "the kernel's files in their folder, and the rest loose": [
    () => zip(renamed(CHANGED, (path) => (inKernel(path) ? path : basename(path)))),
    PLACED,
  ],
  "all but the Makefile in the kernel's folder": [
    () => zip(renamed(CHANGED, (path) => path.replace("user/", "kernel/"))),
    /without their folders .* top\.c as user\/top\.c/,
  ],
  "all but the Makefile in the programs' folder": [
    () => zip(renamed(CHANGED, (path) => path.replace("kernel/", "user/"))),
    /without their folders .* kalloc\.c as kernel\/kalloc\.c/,
  ],
  "flat files named after their folders": [() => zip(renamed(CHANGED, (path) => path.replace("/", "_"))), PLACED],
  "a whole tree, flat": [
    () => zip(renamed(WHOLE, (path) => (path === "user/print.c" ? "print (1).c" : basename(path)))),
    PLACED,
  ],
  "an untouched tree beside the changed files": [
    () => zip({ ...under("original", BASE), ...under("ours", CHANGED) }),
    /Of two versions of a file, one was used/,
  ],
  "a whole tree beside its changed files": [() => zip({ ...under("all", WHOLE), ...under("changed", FLAT) })],
  "a zip in a zip": [() => zip({ "code.zip": zip(CLEAN), "report.pdf": "%PDF" }), /code\.zip inside it was opened/],
  "a zip for each folder": [
    () =>
      zip({
        "kernel.zip": zip(renamed(only(CHANGED, inKernel), basename)),
        "rest.zip": zip(only(CHANGED, (path) => !inKernel(path))),
      }),
    /kernel\.zip inside it was opened/,
  ],
  "a tar.gz in a zip in a zip": [() => zip({ "a.zip": zip({ "b.tar.gz": gzipSync(tar(CLEAN)) }) }), /b\.tar\.gz/],
  "a tar.gz": [() => gzipSync(tar(under(".", CLEAN)))],
  "a tar": [() => tar(CLEAN)],
  backslashes: [() => zip(renamed(CLEAN, (path) => path.replaceAll("/", "\\")))],
  "absolute paths": [() => zip(under("C:/Users/me", CHANGED)), /led out of the archive/],
  "upper case": [() => zip(renamed(CHANGED, (path) => path.toUpperCase())), RESPELLED],
  "a whole tree in upper case": [() => zip(renamed(WHOLE, (path) => path.toUpperCase())), RESPELLED],
  "lower case": [() => zip(renamed(CHANGED, (path) => path.toLowerCase())), RESPELLED],
  "flat, in upper case": [() => zip(renamed(FLAT, (path) => path.toUpperCase())), PLACED],
  ".txt after each name": [() => zip(renamed(CHANGED, (path) => `${path}.txt`)), RESPELLED],
  "a browser's mark on a source's name": [
    () =>
      zip(
        renamed(CHANGED, (path) => path.replace(/(vm|bigfork)\.c|Makefile/, (name) => name.replace(/\.|$/, " (1)$&"))),
      ),
    RESPELLED,
  ],
  "a Persian folder": [() => zip(under("فاز ۳ پروژه", CHANGED))],
  "a folder named in code page 1256": [() => zip(namedInBytes("\x81\xd1\xe6\x8e\xe5"))],
  "a folder named in code page 720": [() => zip(namedInBytes("\xe5\x9f\xaa 3"))],
  "archivers' litter": [() => zip({ ...CLEAN, ...LITTER })],
  reports: [
    () => zip({ ...CLEAN, "گزارش.pdf": "%PDF", "shots/top.png": "\x89PNG\0", "report.docx": zip({ a: "" }) }),
    /does not use were left out: report\.docx, shots\/top\.png and گزارش\.pdf/,
  ],
  "a report in a RAR": [() => zip({ ...CLEAN, "report.rar": "Rar!\x1a\x07\0" }), /report\.rar is a RAR archive/],
  "stale build products": [() => zip({ ...CHANGED, ...PRODUCTS }), /Build products were left out/],
  "a built tree with its .git": [
    () => zip({ ...WHOLE, ...PRODUCTS, ".git/config": "", ".git/kernel/vm.c": "old" }),
    /Build products were left out/,
  ],
  "editors' copies": [
    () => zip({ ...CHANGED, "kernel/vm.c~": "x", "kernel/vm.c.orig": "x", ".history/kernel/vm.c": "x" }),
    /does not use were left out/,
  ],
  "changed files and their patch": [() => zip({ ...CLEAN, "changes.diff": PATCH }), /left out: changes\.diff/],
  "a patch in a zip": [() => zip({ "work/cow.patch": PATCH })],
  "a patch and the new file that it lacks": [
    () =>
      zip({
        "cow.patch": PATCH.replace(/^--- .*\n\+\+\+ b\/user\/bigfork\.c.*\n(?:[@+].*\n)+/m, ""),
        "bigfork.c": CHANGED["user/bigfork.c"],
      }),
    PLACED,
  ],
  CRLF: [() => zip(rewritten(CLEAN, crlf)), CONVERTED],
  "a whole tree in CRLF": [() => zip(rewritten(WHOLE, crlf)), CONVERTED],
  "CR alone": [() => zip(rewritten(CLEAN, (text) => text.replaceAll("\n", "\r"))), CONVERTED],
  "byte-order marks": [() => zip(rewritten(CLEAN, (text) => `\ufeff${text}`)), CONVERTED],
  "UTF-16 as Notepad saves it": [() => zip(rewritten(CLEAN, (text) => utf16(`\ufeff${crlf(text)}`))), CONVERTED],
  "UTF-16, big-endian and unmarked": [() => zip(rewritten(CLEAN, (text) => utf16(text).swap16())), CONVERTED],
};

function expectReference({ tree, notes }, note) {
  expect(textsOf(tree)).toEqual(WHOLE);
  if (note) expect(notes.join("\n")).toMatch(note);
  else expect(notes).toEqual([]);
}

describe("archives", () => {
  test.each(Object.keys(ARCHIVES))("%s", async (form) => {
    const [make, note] = ARCHIVES[form];
    const submission = await load(make());
    expectReference(submission, note);
    expect(submission.students).toEqual(STUDENTS);
  });

  test.each([
    ["changed files in one folder", false, []],
    ["archivers' litter", false, []],
    ["a whole tree", true, []],
    ["a whole tree in CRLF", true, []],
    ["a whole tree, flat", true, []],
    ["stale build products", false, Object.keys(PRODUCTS).sort()],
  ])("the submission rubric is told how %s was packed", async (form, copiesTree, buildProducts) => {
    const { packing } = await load(ARCHIVES[form][0]());
    expect(packing).toEqual({ archiveName: `${NAME}.zip`, copiesTree, buildProducts, strayFiles: [] });
  });
});

describe("folders and patches, to which the submission rubric does not apply", () => {
  const committed = () => {
    const checkout = repositoryWith(BASE, "work");
    commit(checkout);
    writeFiles(checkout, only(CHANGED, inKernel));
    commit(checkout, 2);
    writeFiles(checkout, CHANGED);
    commit(checkout, 3);
    return checkout;
  };
  const series = () => {
    const folder = folderWith();
    git(committed(), ["format-patch", "--cover-letter", "-o", folder, "HEAD~2"]);
    return folder;
  };
  const diffOfFolders = () => {
    const cwd = folderWith({ ...under("old/xv6", BASE), ...under("new/xv6", WHOLE) });
    return spawnSync("diff", ["-ruN", "old/xv6", "new/xv6"], { cwd }).stdout;
  };
  const output = (...args) => git(committed(), args);

  test.each([
    ["a folder of changed files", () => onDisk(CHANGED, "work")],
    ["a whole tree that was built", () => onDisk({ ...WHOLE, ...PRODUCTS, "notes.md": "" }, "work")],
    ["a checkout with an earlier zip in it", () => onDisk({ ...WHOLE, [`${NAME}.zip`]: zip(BASE) }, "work")],
    ["a git checkout", committed],
    ["a patch", () => onDisk(PATCH, "cow.patch")],
    ["a patch under any name", () => onDisk(PATCH, "changes.txt")],
    ["git diff", () => onDisk(output("diff", "HEAD~2"), "a.diff")],
    ["git diff without prefixes", () => onDisk(output("diff", "--no-prefix", "HEAD~2"), "a.diff")],
    ["git diff in colour", () => onDisk(output("diff", "--color=always", "HEAD~2"), "a.diff")],
    [
      "git diff through PowerShell",
      () => onDisk(utf16(`\ufeff${crlf(output("diff", "HEAD~2"))}`), "a.diff"),
      CONVERTED,
    ],
    ["git show", () => onDisk(output("show", "HEAD~1", "HEAD"), "a.diff")],
    ["diff -ruN of two folders", () => onDisk(diffOfFolders(), "a.diff")],
    ["a patch whose blank lines lost their space", () => onDisk(PATCH.replace(/^ $/gm, ""), "cow.patch")],
    ["a series", series, /applied in this order: 0001-Day-2\.patch and 0002-Day-3\.patch/],
    ["a series in one mailbox", () => onDisk(output("format-patch", "--stdout", "HEAD~2"), "cow.mbox")],
  ])("%s", async (_form, make, note = undefined) => {
    const submission = await loadSubmission(make(), { base: "practice" });
    expectReference(submission, note);
    expect(submission.packing).toBeUndefined();
  });

  test("a whole tree needs no base", async () => {
    expectReference(await load(WHOLE, "work", { base: undefined }));
  });
});

describe("the grade", () => {
  const SALAAM_IN_1256 = "\xd3\xe1\xc7\xe3";
  const comment = (path, words) => (/Makefile|\.pl$/.test(path) ? `# ${words}\n` : `// ${words}\n`);

  test("the tree that all those forms give earns full marks", async () => {
    const result = await grade(onDisk(zip(CLEAN)), { base: "practice" });
    expect([result.status, result.score, result.maxScore]).toEqual(["graded", 100, 100]);
  });

  test("so does one with comments in a code page, in the worst of packings", async () => {
    const files = rewritten(FLAT, (text, path) => Buffer.from(crlf(text + comment(path, SALAAM_IN_1256)), "latin1"));
    const inner = zip(renamed(files, (path) => `پروژه\\${path.toUpperCase()}`));
    const path = onDisk(zip({ "a/code.zip": inner, ...LITTER }), "OS_P3_۹۹۳۱۰۰۱_۹۹۳۱۰۰۲ (1).zip");

    const { tree } = await loadSubmission(path, { base: "practice" });
    expect(textsOf(tree)).toEqual({ ...WHOLE, ...rewritten(CHANGED, (text, file) => text + comment(file, "سلام")) });
    expect(await grade(path, { base: "practice" })).toMatchObject({ students: STUDENTS, score: 100, maxScore: 100 });
  });
});
