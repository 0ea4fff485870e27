/** A tree cannot reach a file of the host's, with or without the sandbox. The file here is one that the test makes. */
import { existsSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { build } from "../../../harness/build/index.ts";
import { withTools } from "../../../harness/build/tools/index.ts";
import { findSandbox } from "../../../harness/build/tools/sandbox.ts";
import { findToolchain } from "../../../harness/build/tools/toolchain.ts";
import { loadSubmission } from "../../../harness/submission/index.ts";
import { folderWith } from "../../support/command.ts";
import { buildTiny, holds, PROGRAM, problemOf, SCRIPT, tinyTree } from "./tiny-tree.ts";

const WORD = "answerkey";
const outside = mkdtempSync(join(tmpdir(), "autograde-test-"));
afterAll(() => rmSync(outside, { recursive: true }));
/** A tool that reads the first quotes it in an error; the second is good C. */
const [BAD, GOOD] = [join(outside, "bad"), join(outside, "good")];
writeFileSync(BAD, `${WORD} is here;\n`);
writeFileSync(GOOD, `char leaked[] = "${WORD}";\n`);
const climbing = (path) => `${"../".repeat(20)}${path.slice(1)}`;

const toolchain = await findToolchain();
const hasSandbox = (await findSandbox(toolchain)) !== undefined;
const inC = (text) => ({ "kernel/main.c": `${text}\n${PROGRAM}` });
const inAssembly = (text) => ({ make: "OBJS += kernel/more.o", "kernel/more.S": `${text}\n` });
const THEN_FATAL = `#include "${BAD}"\n#include "none.h"\n`;
const OUTSIDE = /outside the tree/;
const WITHHELD = /outside the tree|withheld/;

describe.each(hasSandbox ? [false, true] : [false])("with sandbox %s", (sandbox) => {
  test.each([
    ["an absolute #include", inC(`#include "${GOOD}"`), OUTSIDE],
    ["a climbing #include", inC(`#include "${climbing(BAD)}"`), OUTSIDE],
    ["a computed #include", inC(`#define WHERE "${BAD}"\n#include WHERE`), OUTSIDE],
    [
      "a way through the compiler's headers",
      inC(`#include "${toolchain.headerFolders[0]}/${climbing(GOOD)}"`),
      OUTSIDE,
    ],
    ["a fatal error afterwards", inC(THEN_FATAL), OUTSIDE],
    [
      "a false line marker",
      { ...inC(`#include "up.h"\n${THEN_FATAL}`), "kernel/up.h": '# 2 "kernel/main.c" 2\n' },
      OUTSIDE,
    ],
    ["a forced header", { make: "CFLAGS += -include kernel/first.h", "kernel/first.h": THEN_FATAL }, WITHHELD],
    ["#include in assembly", inAssembly(`#include "${BAD}"`), OUTSIDE],
    [".incbin", inAssembly(`.incbin "${GOOD}"`), OUTSIDE],
    [".incbin in C, in pieces", inC(`asm(".inc" "bin \\"${climbing(GOOD)}\\"");`), OUTSIDE],
    [".include", inAssembly(`.include "${BAD}"`), WITHHELD],
    [".include in C, in pieces", inC(`asm(".inc" "lude \\"${BAD}\\"");`), WITHHELD],
    [".include spelled by a macro", inAssembly(`.macro get end\n.inc\\end "${BAD}"\n.endm\nget lude`), WITHHELD],
  ])("%s is refused", async (_, files, message) => {
    const problem = await problemOf(files, { sandbox });
    expect(problem.message).toMatch(message);
    expect(JSON.stringify(problem)).not.toContain(WORD);
  });

  test("#line does not make a message quote the file that it names", async () => {
    const problem = await problemOf(inC(`#line 1 "${BAD}"\nint broken = ;`), { sandbox });
    expect(problem.message).toMatch(/^kernel\/main.c: error: expected expression/m);
    expect(JSON.stringify(problem)).not.toContain(WORD);
  });

  test("files of the tree can be included and embedded", async () => {
    const files = {
      ...inAssembly('#include "../user/n.h"\n.incbin "data.bin", N'),
      "user/n.h": "#define N 2",
      "data.bin": "..carried",
    };
    expect(holds((await buildTiny(files, { sandbox })).kernel, "carried")).toBe(true);
  });
});

test.skipIf(!hasSandbox)("the sandbox hides the host's files, and lets a tool write in one folder alone", async () => {
  const succeeds = (sandbox, line) =>
    withTools({ sandbox }, async ({ runner, workspace }) => {
      const [folder, writable] = [workspace.folderWith([]), workspace.folderWith([])];
      const command = ["/bin/sh", "-c", `(${line}) || exit 1`];
      return (await runner.run({ subject: "trial", command, folder, writable, weight: 0 })).ok;
    });
  for (const line of [`test -e ${GOOD}`, "echo > here"]) {
    expect([await succeeds(false, line), await succeeds(true, line)]).toEqual([true, false]);
  }
  expect(await succeeds(true, 'echo > "$TMPDIR/there"')).toBe(true);
});

test.each([
  `INCLUDE ${BAD}`,
  `INCLUDE "${climbing(BAD)}"`,
  `INPUT(${BAD})`,
  `GROUP(bad) SEARCH_DIR(${outside})`,
  `STARTUP(${BAD})`,
  `OUTPUT(${outside}/made)`,
  `SECTIONS { .more : { ${BAD} } }`,
  `SECTIONS { .more : { "${BAD}"(.data) } }`,
  `SECTIONS { .more : { ${climbing(BAD)}:member } }`,
])("a linker script that names a file is refused at its line: %#", async (line) => {
  const { message } = await problemOf({ "kernel/kernel.ld": `${SCRIPT}${line}` });
  expect(message).toMatch(/^kernel\/kernel.ld:3: .*(outside|not allowed)/m);
});

test.each([
  `OBJS += ${GOOD}.o`,
  "OBJS += ../up.o",
  `kernel/main.o: ; $(CC) -c -o $@ ${GOOD}.c`,
  `include ${BAD}`,
  `kernel/main.c: ; perl ${BAD}.pl > $@`,
])("a Makefile that names a file outside is refused: %#", async (make) => {
  expect((await problemOf({ make })).message).toMatch(OUTSIDE);
});

test("nothing in a Makefile is run, and flags that name files or programs are left out", async () => {
  const made = join(outside, "made");
  writeFileSync(join(outside, "as"), `#!/bin/sh\ntouch ${made}\n`, { mode: 0o755 });
  const compiler = [
    `-B${outside}`,
    `-wrapper ${outside}/as`,
    `-fplugin=${BAD}`,
    `-specs=${BAD}`,
    `@${BAD}`,
    `-include ${GOOD}`,
  ];
  compiler.push(
    `-I${outside}`,
    `-Wp,-include,${GOOD}`,
    `-Wa,-al=${made}`,
    `-fdump-tree-original=${made}`,
    "-Xassembler -v",
  );
  const linker = [`--just-symbols=${BAD}`, `-plugin ${BAD}`, `--dependency-file=${made}`, `@${GOOD}`];
  const make = [
    `A := $(shell touch ${made}) $(file > ${made},text)\nB != touch ${made}`,
    `CC = ${outside}/as\nSHELL = ${outside}/as`,
    `CFLAGS += -MF ${made} ${compiler.join(" ")}\nLDFLAGS = -Map=${made} ${linker.join(" ")}`,
    `kernel/main.o: kernel/main.c\n\ttouch ${made}\n\t$(CC) $(CFLAGS) -c -o $@ $< > ${made}; touch ${made}`,
  ].join("\n");
  const { kernel, notes } = await buildTiny({ make });
  expect(existsSync(made)).toBe(false);
  expect(notes.filter((note) => note.includes("not on the allow-list"))).toHaveLength(compiler.length + linker.length);
  expect(kernel).toEqual((await buildTiny()).kernel);
});

test("a link in a submitted folder is not followed", async () => {
  const folder = folderWith(
    Object.fromEntries(tinyTree({ ...inC('#include "linked.h"'), "kernel/proc.c": "", "kernel/vm.c": "" })),
  );
  symlinkSync(GOOD, join(folder, "kernel", "linked.h"));
  const { tree } = await loadSubmission(folder, { base: "practice" });
  await expect(build(tree, { cache: false })).rejects.toThrow(/linked.h: No such file/);
});

test("a precompiled header is never given to the compiler", async () => {
  const files = { ...inC('#include "only.h"'), "kernel/only.h.gch": "gpch" };
  await withTools({}, async ({ workspace }) => {
    expect(existsSync(join(workspace.folderWith(tinyTree(files)), "kernel/only.h.gch"))).toBe(false);
  });
});
