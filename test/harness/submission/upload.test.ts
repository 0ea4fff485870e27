/** Archives that cannot be read, and paths and links that try to leave. */
import { execFileSync } from "node:child_process";
import { readdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadSubmission } from "../../../harness/submission/index.ts";
import { confine } from "../../../harness/submission/paths.ts";
import { folderWith } from "../../support/command.ts";
import { tar, zip } from "./archives.ts";
import { BASE, CHANGED, load, NAME, onDisk, textsOf, WHOLE } from "./reference.ts";

const RAR = "Rar!\x1a\x07\x01\0";
const one = (more) => zip([{ name: "kernel/vm.c", data: "int x;\n", ...more }]);
const records = Object.entries(CHANGED).map(([name, data]) => ({ name, data }));

test.each([
  ["a RAR named as a zip", RAR, /\.zip is a RAR archive, which is not read\. Pack the files as a zip\./],
  ["a RAR in a zip", zip({ "code.rar": RAR }), /^code\.rar is a RAR archive/],
  ["a 7z", Buffer.from("377abcaf271c0004", "hex"), /is a 7z archive/],
  ["a tar.xz", Buffer.from("fd377a585a00", "hex"), /is compressed with xz/],
  ["an encrypted zip", one({ flags: 1 }), /is encrypted\. Pack the files again with no password\./],
  ["a zip encrypted with AES", one({ flags: 1, method: 99 }), /is encrypted/],
  ["a zip with strong encryption", one({ flags: 0x41 }), /is encrypted/],
  ["an encrypted zip in a zip", zip({ "code.zip": one({ flags: 1 }) }), /^code\.zip is encrypted/],
  ["a zip with LZMA", one({ method: 14 }), /is compressed with LZMA/],
  ["half a zip", zip(CHANGED).subarray(0, 4000), /is a damaged or incomplete zip: its end is missing/],
  ["a wrong checksum", one({ crc: 1 }), /the checksum of kernel\/vm\.c is wrong/],
  ["half a tar.gz", gzipSync(tar(CHANGED)).subarray(0, 4000), /is a damaged or incomplete tar file/],
  ["half a tar", tar(CHANGED).subarray(0, 4000), /is a damaged or incomplete tar file/],
  ["an empty file", "", /has no bytes at all/],
  ["an empty zip", zip({}), /holds no source file and no patch\./],
  ["a failed download", "<!DOCTYPE html><title>Log in</title>", /is a web page, not an archive/],
  ["a report named as a zip", "%PDF-1.7", /is a PDF document/],
])("%s is refused with its cause", async (_case, content, message) => {
  await expect(load(content)).rejects.toMatchObject({
    name: "SubmissionError",
    message: expect.stringMatching(message),
  });
});

test("an archive with damaged bytes is read or refused, and never fails in another way", async () => {
  const small = { "a/kernel/vm.c": "int x;\n", "a/b.zip": zip({ "user/x.c": "int y;\n" }) };
  const archive = fc.constantFrom(zip(small), tar(small).subarray(0, 2560), gzipSync(tar(small)));
  const damage = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(archive, damage, async (whole, changes) => {
    const bytes = Buffer.from(whole);
    for (const [at, value] of changes) bytes[at % bytes.length] = value;
    // With no base, one that was read ends at once, in the request for a base.
    const error = await load(bytes, undefined, { base: undefined }).catch((thrown) => thrown);
    if (error.name !== "SubmissionError") expect(error.message).toMatch(/needs the tree that it started from/);
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test.each([zip, tar])("paths that climb out stay in the tree, and nothing is unpacked (%#)", async (pack) => {
  const path = onDisk(pack({ "../../kernel/vm.c": "up", "/user/sh.c": "absolute", "a/../../../tmp/x.txt": "" }));
  const { tree, notes } = await loadSubmission(path, { base: "practice" });
  expect(textsOf(tree)).toEqual({ ...BASE, "kernel/vm.c": "up", "user/sh.c": "absolute" });
  expect(notes[0]).toMatch(/^Paths that led out of the archive/);
  expect(readdirSync(dirname(path))).toEqual([`${NAME}.zip`]);
});

test("no path comes out absolute, or with a step up or a control character", () => {
  const piece = fc.constantFrom("..", ".", "/", "\\", "C:", "a", "\0", "\n", "\u0085");
  const property = fc.property(fc.array(piece, { maxLength: 12 }), (pieces) => {
    expect(confine(pieces.join("")).path).not.toMatch(/^\/|(^|\/)\.\.?(\/|$)|\/\/|\\|\p{Cc}/u);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test.each([
  ["zip", (links) => onDisk(zip([...records, ...links]))],
  ["tar", (links) => onDisk(tar([...records, ...links]))],
  ["tar with hard links", (links) => onDisk(tar([...records, ...links.map((link) => ({ ...link, type: "Link" }))]))],
  [
    "folder",
    (links) => {
      const folder = onDisk(CHANGED, "work");
      for (const { name, link } of links) symlinkSync(link, join(folder, name));
      return folder;
    },
  ],
])("a link in a %s never brings in a file of the host", async (_form, make) => {
  const host = folderWith({ "secret.c": "a secret" });
  const links = [
    { name: "kernel/proc.c", link: join(host, "secret.c") },
    { name: "kernel/exec.c", link: `${"../".repeat(12)}${host.slice(1)}/secret.c` },
    { name: "kernel/loop.c", link: "loop.c" },
    { name: "mkfs", link: host },
  ];
  const { tree, notes } = await loadSubmission(make(links), { base: "practice" });
  expect(textsOf(tree)).toEqual(WHOLE);
  expect(notes).toEqual([
    "Links that lead to no file of the submission were left out: kernel/exec.c, kernel/loop.c, kernel/proc.c and mkfs.",
  ]);
});

test("a link to another file of the submission stands for that file", async () => {
  const { tree } = await load(zip([...records, { name: "user/figures.h", link: "../kernel/stats.h" }]));
  expect(textsOf(tree)).toEqual({ ...WHOLE, "user/figures.h": WHOLE["kernel/stats.h"] });
});

test("a pipe in a folder, and a device in a tar, are not opened", async () => {
  const folder = onDisk(CHANGED, "work");
  execFileSync("mkfifo", [join(folder, "kernel/proc.c")]);
  expect(textsOf((await loadSubmission(folder, { base: "practice" })).tree)).toEqual(WHOLE);
  const { tree } = await load(tar([...records, { name: "kernel/proc.c", type: "CharacterDevice" }]));
  expect(textsOf(tree)).toEqual(WHOLE);
});
