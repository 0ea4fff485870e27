/** What a Makefile may ask for, and what a student is told when the build fails. */
import { describe, expect, test, vi } from "vitest";
import { listPrograms } from "../../../harness/build/index.ts";
import { MIB } from "../../../harness/build/limits.ts";
import { SetupError } from "../../../harness/errors.ts";
import { loadedPart, readDisk } from "./readers.ts";
import { buildTiny, holds, PROGRAM, problemOf, SCRIPT, tinyTree } from "./tiny-tree.ts";

const HELPER = { "user/helper.c": 'char *helper(void) { return "from the helper"; }' };
const CALLER = { "user/tool.c": "char *helper(void);\nint main(void) { return *helper(); }" };

describe("programs", () => {
  test.each([
    ["a rule of its own", "user/_tool: user/tool.o user/helper.o\n\t$(LD) -N -e main -o $@ $^"],
    ["one more prerequisite", "user/_tool: user/helper.o"],
    ["an archive", "user/_tool: lib.a\nlib.a: user/helper.o\n\t$(AR) rcs $@ $^"],
    ["a partial link", "user/_tool: both.o\nboth.o: user/helper.o\n\t$(LD) -r $^ -o $@"],
    [
      "the compiler as the linker",
      "user/_tool: user/tool.c user/helper.c\n\t$(CC) $(CFLAGS) -nostdlib -Wl,-e,main $^ -o $@",
    ],
  ])("one is linked by %s", async (_, rule) => {
    const { programs, notes } = await buildTiny({ ...HELPER, ...CALLER, make: `UPROGS += user/_tool\n${rule}` });
    expect(programs[2]).toMatchObject({ name: "tool", sources: ["user/tool.c", "user/helper.c"], listed: true });
    expect(holds(programs[2].elf, "from the helper")).toBe(true);
    expect(notes).toEqual([]);
  });

  test("one that the Makefile leaves out is built, with a note", async () => {
    const files = { ...HELPER, "user/forgotten.c": PROGRAM, "user/old.c": `// ${PROGRAM}` };
    const { disk, notes } = await buildTiny(files);
    expect(listPrograms(tinyTree(files)).slice(2)).toEqual([
      { name: "forgotten", sources: ["user/forgotten.c"], listed: false },
    ]);
    expect(holds(readDisk(disk).files.get("forgotten"), "ELF")).toBe(true);
    expect(notes).toEqual([expect.stringMatching(/^user\/forgotten.c is not among/)]);
  });

  test("a broken, missing or unwanted one is an empty file, and the rest are built", async () => {
    const files = { ...CALLER, "user/idle.c": PROGRAM, make: "UPROGS += user/_tool user/_gone user/_idle" };
    const { programs, disk } = await buildTiny(files, { wants: ({ name }) => name !== "idle" });
    expect(programs.map(({ name, problem }) => [name, problem?.missing])).toEqual([
      ["init", undefined],
      ["sh", undefined],
      ["tool", ["helper"]],
      ["gone", ["user/gone.c"]],
    ]);
    const empty = [...readDisk(disk).files].filter(([, bytes]) => bytes.length === 0).map(([name]) => name);
    expect(empty).toEqual(["tool", "gone", "idle"]);
  });
});

describe("flags", () => {
  const mainWith = (body) => ({ "kernel/main.c": `long main(long a, double b) { ${body} }` });
  const codeOf = async (files) => loadedPart((await buildTiny(files)).kernel);

  test("the optimisation level is the tree's", async () => {
    expect(await codeOf({ make: "CFLAGS += -O0" })).not.toEqual(await codeOf({}));
  });

  test.each([
    "TOOLPREFIX = /opt/riscv/bin/riscv64-unknown-elf-",
    "CC = ccache /home/me/gcc-8\nLD = riscv64-linux-gnu-ld",
  ])("the tools are the host's: %j", async (make) => expect(await codeOf({ make })).toEqual(await codeOf({})));

  test.each([
    ["floating point", "", "return a / b;"],
    ["floating point from libgcc", "LDFLAGS = $(shell $(CC) -print-libgcc-file-name)", "return (long double)a / b;"],
    [
      "CSRs under an older name for the ISA",
      "CFLAGS += -march=rv64imac -mabi=lp64",
      'asm("csrr a0, sstatus"); return 0;',
    ],
    ["a macro from the shell", "CFLAGS += -D SEED=$(shell date +%s)", "return SEED;"],
  ])("%s builds", async (_, make, body) => {
    expect((await buildTiny({ make, ...mainWith(body) })).notes.filter((note) => !note.includes("-Wmain"))).toEqual([]);
  });

  test("a header of the C library is no error, whether or not the compiler has one", async () => {
    const headers = ["stdio", "stdlib", "stdint", "stdbool", "limits"].map((name) => `#include <${name}.h>\n`).join("");
    const { kernel } = await buildTiny({ "kernel/main.c": `${headers}int main(void) { return NULL != 0; }` });
    expect(loadedPart(kernel)).toEqual(await codeOf({}));
  });

  test("a linker script may name an object and include another script", async () => {
    const files = {
      "kernel/kernel.ld": "/* INPUT(x) */ INCLUDE kernel/rest.ld",
      "kernel/rest.ld": SCRIPT.replace("*", "kernel/main.o"),
    };
    expect((await codeOf(files)).entry).toBe(0x8000_0000);
  });
});

test.each([
  ["QEMUOPTS += -device virtio-blk-device", "", { harts: 2, ramBytes: 128 * MIB, virtioVersion: 1 }],
  ["CPUS := 4 # four\nQEMUOPTS += -smp $(CPUS) -m 256", "", { harts: 4, ramBytes: 256 * MIB }],
  ["qemu: ; qemu $(QEMUOPTS) -global virtio-mmio.force-legacy=false", "", { virtioVersion: 2 }],
  ["QEMUOPTS += -m 3G", "#define PHYSTOP (0x80000000L + (192 << 20))", { ramBytes: 192 * MIB }],
  ["QEMUOPTS += -m 512M", "", { ramBytes: 512 * MIB }],
])("the machine is read from %j", async (make, layout, machine) => {
  expect((await buildTiny({ make, "kernel/memlayout.h": layout })).machine).toMatchObject(machine);
});

test.each([
  ["int QUEUE_PFN;", 1],
  ["// QUEUE_PFN", 2],
])("with no disk among QEMU's arguments, the driver %j means virtio %i", async (driver, version) => {
  expect((await buildTiny({ "kernel/disk.c": driver })).machine.virtioVersion).toBe(version);
});

describe("errors", () => {
  test("a compile error has its place, once, however many files meet it", async () => {
    const user = '#include "a.h"\n';
    const files = {
      make: "OBJS += kernel/b.o",
      "kernel/main.c": user,
      "kernel/b.c": user,
      "kernel/a.h": "\nint a = PTE_COW;",
    };
    expect(await problemOf(files)).toMatchObject({
      message: expect.stringMatching(
        /^The kernel does not build.\nkernel\/a.h:2:9: error: 'PTE_COW' undeclared[^\n]*$/,
      ),
      locations: [{ file: "kernel/a.h", line: 2, column: 9 }],
      missing: ["PTE_COW"],
    });
  });

  test("a link error has its place, and the missing name", async () => {
    expect(await problemOf({ "kernel/main.c": "int main(void) {\n  return kref_inc();\n}" })).toMatchObject({
      message: "The kernel does not build.\nkernel/main.c:2: undefined reference to `kref_inc'",
      locations: [{ file: "kernel/main.c", line: 2 }],
      missing: ["kref_inc"],
    });
  });

  test.each([
    [/^kernel\/b.c:1: multiple definition of `main'/m, { make: "OBJS += kernel/b.o", "kernel/b.c": PROGRAM }],
    [/^kernel\/b.S:2: error: unrecognized opcode/m, { make: "OBJS += kernel/b.o", "kernel/b.S": "nop\nnope\n" }],
    [/kernel\/kernel.ld:1: syntax error/, { "kernel/kernel.ld": "SECTIONS ) (" }],
    [/kernel\/b.c is missing; Makefile needs it/, { make: "OBJS += kernel/b.o" }],
    [
      /no rule compiles kernel\/b.o from C or assembly.*--build make/,
      { make: "OBJS += kernel/b.o", "kernel/b.cpp": "" },
    ],
    [/^The program sh does not build.\nuser\/sh.c:1:9: error/, { "user/sh.c": "int a = ;" }],
    [/The program init is missing/, { make: "UPROGS = user/_sh", "user/init.c": undefined }],
    [/The tree has no Makefile/, { Makefile: undefined }],
    [
      /struct dinode \(68\) must divide BSIZE/,
      { "kernel/fs.h": tinyTree().get("kernel/fs.h").toString().replace("u32 size;", "u32 size, owner;") },
    ],
    [
      /\nNote: \$\(shell .\/seed\) was not run/,
      { make: "CFLAGS += -DSEED=$(shell ./seed)", "kernel/main.c": "int a = SEED;" },
    ],
  ])("%s", async (message, files) => {
    expect((await problemOf(files)).message).toMatch(message);
  });

  test("a missing compiler is the set-up's fault, and the message says what to install", async () => {
    vi.stubEnv("PATH", "");
    vi.stubEnv("AUTOGRADE_TOOLPREFIX", "");
    const error = await buildTiny().catch((thrown) => thrown);
    vi.unstubAllEnvs();
    expect(error).toBeInstanceOf(SetupError);
    expect(error.message).toMatch(/^No RISC-V compiler was found.*sudo apt-get install gcc-riscv64-unknown-elf/s);
  });
});
