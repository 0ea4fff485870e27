/** The Makefile reader, with GNU make as its oracle. */
import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Makefile } from "../../../harness/build/make/makefile.ts";
import { findTool, HOST_TOOLS } from "../../../harness/build/tools/host.ts";
import { folderWith, writeFiles } from "../../support/command.ts";
import { treeOf } from "./tiny-tree.ts";

const SOURCES = { "k/a.c": "", "k/b.c": "", "k/c.S": "", "u/a.c": "", "conf/lab.mk": "LAB = cow\n", VERSION: "1\n2\n" };

function ours(text, target = "all") {
  const { commands } = new Makefile(treeOf({ ...SOURCES, Makefile: text })).recipeFor(target);
  return commands.flatMap(({ words }) => words);
}

/** The words of the commands that start with `show`. */
function theirs(text, folder, target = "all") {
  writeFiles(folder, { Makefile: text });
  const options = { cwd: folder, encoding: "utf8", env: { PATH: process.env.PATH }, stdio: "pipe" };
  const printed = execFileSync(findTool(HOST_TOOLS.tools.make), ["-n", target], options);
  return printed.split("\n").flatMap((line) => (line.startsWith("show") ? line.trim().split(/\s+/) : []));
}

test.each([
  ["flavours", "A = $(B)\nC := $(B)\nB = 1\nA += $(B)\nC += $(B)\nB ?= 2\nD ?= 3\nall: ; show $(A) $(C) $D"],
  ["override", "override A = 1\nA = 2\noverride A += 3\nexport B = 4\nall: ; show $(A) $(B)"],
  ["comments and continuations", "A = 1 \\\n\t2\\\n\nB := 3 # four \\\n five\nall:\n\tshow $(A)x $(B)y"],
  ["includes", "include conf/lab.mk\n-include none.mk k/*.d\nall: ; show $(LAB)"],
  [
    "else-if",
    "A=2\nifeq ($A,1)\nB=x\nelse ifeq '$A' \"2\"\nifdef Z\nB=y\nelse\nB=z\nendif\nelse\nB=w\nendif\nall: ; show $B",
  ],
  ["a conditional in a recipe", "all:\n\tshow 1\nifdef A\n\tshow 2\nelse\n\tshow 3\nendif\n\tshow 4"],
  ["an assignment after a tab", "ifndef A\n\tA := 1\nendif\nall: ; show $A"],
  ["wildcards", "all: ; show $(sort $(wildcard k/*.[cS] */a.? none))"],
  ["define, call and eval", "define R\n$1: k/a.c\n\tshow $$@ $$< $2\nendef\n$(foreach t,all x,$(eval $(call R,$t,y)))"],
  ["automatic variables", "all: k/a.c k/b.c k/a.c | u/a.c\n\t@show $@ $< $^ $+ $(<D) $(<F)\nall: k/c.S"],
  ["variables of a target", "F = 1\nall: F += 2\na%: G := $(F)\nF = 3\nall: ; show $F $G"],
  ["shell idioms", "all: ; show $(shell echo cow | tr a-z A-Z) $(shell ls k/*.c) $(shell cat VERSION)"],
  ["a pattern without a folder", "_%: %.c ; show $@ $< $*", "u/_a"],
  ["the shortest stem", "%.o: %.c ; show 1\nk/%.o: k/%.c ; show 2 $*", "k/a.o"],
  ["the pattern whose source exists", "%.o: %.c ; show 1\n%.o: %.S ; show 2 $<", "k/c.o"],
  ["a static pattern", "k/a.o k/b.o: k/%.o: k/%.c ; show $< $*", "k/b.o"],
  ["a suffix rule", ".c.o: ; show $< $@", "k/b.o"],
  ["the built-in rule", "CC = show\nCFLAGS = -O\nCPPFLAGS = -DX", "k/b.o"],
  ["a rule that a variable holds", "R = all: k/a.c\n$(R)\n\tshow $<"],
])("reads %s as make does", (_, text, target = "all") => {
  const expected = theirs(text, folderWith(SOURCES), target);
  expect(expected.length).toBeGreaterThan(1);
  expect(ours(text, target)).toEqual(expected);
});

test("evaluates random Makefiles as make does", () => {
  const word = fc.constantFrom("a", "b", "a.c", "k/b.c", "k/", ".c", "%.c", "%.o", "%", "-O", "a b", " a", "b ", "");
  const expression = (names, depth) => {
    const leaf = fc.oneof(
      word,
      ...names.map((name) => fc.constantFrom(`$(${name})`, `$(${name}:.c=.o)`, `\${${name}}`)),
    );
    if (depth === 0) return leaf;
    const inner = expression(names, depth - 1);
    const call = (count, ...functions) =>
      fc
        .tuple(fc.constantFrom(...functions), ...Array(count).fill(inner))
        .map(([name, ...args]) => `$(${name}${args})`);
    return fc.oneof(
      leaf,
      fc.tuple(inner, fc.constantFrom("", " "), inner).map((parts) => parts.join("")),
      call(
        1,
        "strip ",
        "sort ",
        "dir ",
        "notdir ",
        "suffix ",
        "basename ",
        "words ",
        "firstword ",
        "lastword ",
        "word 2,",
      ),
      call(
        2,
        "filter ",
        "filter-out ",
        "findstring ",
        "addprefix ",
        "addsuffix ",
        "join ",
        "or ",
        "and ",
        "foreach A,",
      ),
      call(3, "subst ", "if "),
      call(2, "patsubst %.c,", "patsubst a,", "patsubst %,"),
    );
  };
  // Each variable uses only those before it, so none refers to itself.
  const assignment = fc.oneof(
    ...[..."ABCD"].map((name, index) =>
      fc
        .tuple(fc.constantFrom("=", ":=", "+=", "?="), expression([..."ABCD"].slice(0, index), 2))
        .map(([operator, value]) => `${name} ${operator} ${value}`),
    ),
  );
  const side = expression([..."ABCD"], 1);
  const conditional = fc
    .tuple(fc.constantFrom("ifeq", "ifneq"), side, side, assignment, assignment)
    .map(([word, left, right, yes, no]) => `${word} (${left},${right})\n${yes}\nelse\n${no}\nendif`);

  const folder = folderWith(SOURCES);
  const agrees = (lines) => {
    const text = `${lines.join("\n")}\nall: ; show a=$A b=$B c=$C d=$D`;
    expect(ours(text)).toEqual(theirs(text, folder));
  };
  const lines = fc.array(fc.oneof(assignment, conditional), { minLength: 4, maxLength: 10 });
  fc.assert(fc.property(lines, agrees), { seed: 1, numRuns: Number(process.env.RUNS ?? 200) });
});

describe("what make itself stops at", () => {
  test.each([
    ["blanks after a backslash", "A = 1 \\ \n 2\nall: ; show $A", /Makefile:1: blanks after a backslash/],
    ["spaces for a tab", "all:\n    show 1 2", /indented with spaces/],
  ])("%s is read, with a note", (_, text, note) => {
    expect(ours(text)).toEqual(["show", "1", "2"]);
    expect([...new Makefile(treeOf({ Makefile: text })).notes]).toEqual([expect.stringMatching(note)]);
  });

  test.each([
    ["A = 1\n  u/_new\\\n", /^Makefile:2: .*lack its backslash/],
    ["\nA := $(B", /^Makefile:2: .*never closed/],
    ["ifdef A\n", /`endif` is missing/],
    ["endif", /has no `if`/],
    ["define A\n", /no `endef`/],
    ["include none.mk", /none.mk, which is missing/],
    ["include /etc/hostname", /outside the tree/],
    ["include Makefile", /refers to itself/],
    ["A = $(A)\nB := $(A)", /^Makefile:2: this refers to itself/],
    [`A := xx\n${"A := $A$A\n".repeat(40)}`, /passes the limit of 20000000 characters/],
    [`L := ${"x ".repeat(200)}\n$(foreach a,$L,$(foreach b,$L,$(foreach c,$L,$(foreach d,$L,))))`, /passes the limit/],
  ])("is refused with its cause: $1", (text, message) => {
    expect(() => new Makefile(treeOf({ Makefile: text }))).toThrow(message);
  });
});
