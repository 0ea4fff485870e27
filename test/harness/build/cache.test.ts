/** The cache changes how long a build takes, and nothing else. */
import { readdirSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { hashOf, Store } from "../../../harness/build/cache/store.ts";
import { Runner } from "../../../harness/build/tools/runner.ts";
import { folderWith } from "../../support/command.ts";
import { buildTiny, holds, PROGRAM } from "./tiny-tree.ts";

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path).isFile());

test("only what changed is made again, and warnings are remembered", async () => {
  const files = { "user/sh.c": "int main(void) { int unused; return 0; }" };
  const first = await buildTiny(files);
  const run = vi.spyOn(Runner.prototype, "run");
  onTestFinished(() => run.mockRestore());
  expect((await buildTiny(files)).notes).toEqual([expect.stringContaining("unused variable")]);
  const edited = await buildTiny({ ...files, "kernel/main.c": `${PROGRAM}int more;` });
  expect(run.mock.calls.map(([{ subject }]) => subject)).toEqual(["kernel/main.c", "kernel/kernel"]);
  expect(Buffer.compare(edited.disk, first.disk)).toBe(0);
});

const says = (word) => `char word[] = "${word}";\n`;
const main = (text) => ({ "kernel/main.c": `${text}\n${PROGRAM}` });
const generated = {
  make: "OBJS := kernel/w.o $(OBJS)\nkernel/w.c: w.pl ; perl $< > $@",
  "w.pl": `print 'static ${says("theirs")}';`,
};

test.each([
  [
    "a header's header",
    { ...main('#include "a.h"'), "kernel/a.h": '#include "b.h"', "b.h": says("mine") },
    { "b.h": says("theirs") },
  ],
  ["a header that hides another", { ...main('#include "b.h"'), "b.h": says("mine") }, { "kernel/b.h": says("theirs") }],
  [
    "a header that hides the compiler's",
    main(`#include <stdarg.h>\n${says("mine")}`),
    { "stdarg.h": `${says("theirs")}#define word other` },
  ],
  ["a computed name", { ...main('#define H "c.h"\n#include H'), "c.h": says("mine") }, { "c.h": says("theirs") }],
  [
    "a file that is only asked about",
    main(`#if __has_include("d.h")\n${says("theirs")}#else\n${says("mine")}#endif`),
    { "d.h": "" },
  ],
  ["an embedded file", { ...main('asm(".incbin \\"e.bin\\"");'), "e.bin": "mine" }, { "e.bin": "theirs" }],
  ["a flag", main(`#ifdef THEIRS\n${says("theirs")}#else\n${says("mine")}#endif`), { make: "CFLAGS += -DTHEIRS" }],
  ["a source that a script replaces", { ...main('#include "w.c"'), "kernel/w.c": says("mine") }, generated],
])("one submission cannot affect another through %s", async (_, mine, theirChange) => {
  const theirs = await buildTiny({ ...mine, ...theirChange, make: `CFLAGS += -O0\n${theirChange.make ?? ""}` });
  expect(holds(theirs.kernel, "theirs")).toBe(true);
  const { kernel } = await buildTiny({ ...mine, make: "CFLAGS += -O0" });
  expect([holds(kernel, "mine"), holds(kernel, "theirs")]).toEqual([true, false]);
});

test("a damaged or unwritable cache costs only time", async () => {
  const cache = folderWith();
  const { kernel } = await buildTiny({}, { cache });
  const entries = filesIn(cache);
  expect(entries.length).toBeGreaterThan(3);
  for (const path of entries) writeFileSync(path, "x".repeat(100), { flag: "a" });
  expect((await buildTiny({}, { cache })).kernel).toEqual(kernel);
  expect((await buildTiny({}, { cache: entries[0] })).kernel).toEqual(kernel);
});

test("the cache is trimmed to its capacity", () => {
  const folder = folderWith();
  const store = new Store(folder, 64_000);
  for (let n = 0; n < 200; n++) store.put(hashOf(String(n)), { bytes: new Uint8Array(1000), warnings: [] });
  store.trim();
  const size = filesIn(folder).reduce((sum, path) => sum + statSync(path).size, 0);
  expect(size).toBeGreaterThan(32_000);
  expect(size).toBeLessThanOrEqual(64_000);
});
