/** Whatever the Makefile, usys.pl or a linker script holds, planning ends in steps that are safe, or in a `BuildError`. */
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { planContents } from "../../../harness/build/plan/contents.ts";
import { planMachine } from "../../../harness/build/plan/machine.ts";
import { Planner } from "../../../harness/build/plan/planner.ts";
import { BuildError } from "../../../harness/build/types.ts";
import { packagePath } from "../../../harness/package-root.ts";
import { PERL_SCRIPTS } from "./perl-scripts.ts";
import { SCRIPT, tinyTree } from "./tiny-tree.ts";

const RUNS = Number(process.env.RUNS ?? 250);
const COMMON = [..." \t\n\\\"'`#$(){}[]%*,;:=/@&|<>\0é", "../", "/etc/hostname", "__proto__", "constructor", "9e99"];
const MAKE_WORDS = [
  ...["$(", "$$", "$@", "$^", "+=", ":=", "!=", "\\\n", "\nifeq (", "\nelse", "\nendif\n", "\ndefine ", "\nendef\n"],
  ...[
    "\ninclude ",
    "$(eval ",
    "$(call ",
    "$(foreach ",
    "$(shell ",
    "$(shell cat ",
    "$(word ",
    "$(wildcard ",
    "$(OBJS)",
  ],
  ...[" -I", " -T", " -o", " -B", " -r ", " -include ", " -Wl,", " -fplugin=", " -m ", " -smp "],
];
const PERL_WORDS = [
  "sub ",
  "my ",
  "if ",
  "for ",
  "return ",
  "shift",
  "print ",
  "qw(",
  "<<END",
  "\nEND\n",
  "@_",
  "$_",
  ".=",
  "?",
];
const SCRIPT_WORDS = ["INCLUDE ", "INPUT(", "kernel/kernel.ld", "/*", "*/", "/DISCARD/", "kernel/main.o"];

const WITH_STUBS = "OBJS += user/usys.o\nuser/usys.S: user/usys.pl\n\tperl $< > $@";
const TREE = tinyTree({ make: WITH_STUBS, "user/usys.pl": PERL_SCRIPTS["a loop over words"] });

/** One of the texts, with a few pieces cut out, put in or repeated. */
function mutated(texts, words) {
  const edit = fc.tuple(
    fc.nat(),
    fc.constantFrom(0, 0, 1, 5, 30),
    fc.array(fc.constantFrom(...COMMON, ...words), { maxLength: 3 }),
    fc.constantFrom(1, 1, 1, 1, 2, 300),
  );
  return fc
    .tuple(fc.constantFrom(...texts), fc.array(fc.noBias(edit), { minLength: 1, maxLength: 4 }))
    .map(([start, edits]) =>
      edits.reduce((text, [place, cut, pieces, times]) => {
        const at = place % (text.length + 1);
        return text.slice(0, at) + pieces.join("").repeat(times) + text.slice(at + cut);
      }, start),
    );
}

function plan(tree) {
  try {
    const planner = new Planner(tree);
    const programs = planContents(planner).programs.map(({ step }) => step);
    return [planner.link(planMachine(planner.makefile, tree).kernel), ...programs].filter(
      (step) => !(step instanceof BuildError),
    );
  } catch (error) {
    if (error instanceof BuildError) return undefined;
    throw error;
  }
}

function expectConfined({ objects, flags, script }) {
  const paths = [script?.path ?? "none", ...objects.flatMap(({ source, output }) => [source, output])];
  expect(paths.filter((path) => /^[-@/]|(^|\/)\.\.(\/|$)/.test(path))).toEqual([]);
  const all = [...flags, ...objects.flatMap((object) => object.flags)].filter((flag) => !/^-[DU]/.test(flag));
  expect(all.filter((flag) => /^@|^-B|plugin|^-\w+=?(\/|\.\.\/)(etc|$)/.test(flag))).toEqual([]);
  expect(script?.text ?? "").not.toMatch(/(^|[\s("])\/etc|\b(INCLUDE|INPUT)\b/);
}

const practice = (path) => readFileSync(packagePath("kernel-patches", "base", path), "utf8");

test.each([
  ["Makefile", [TREE.get("Makefile").toString()], MAKE_WORDS],
  ["user/usys.pl", Object.values(PERL_SCRIPTS), PERL_WORDS],
  ["kernel/kernel.ld", [SCRIPT, practice("user/user.ld")], SCRIPT_WORDS],
])("a damaged %s", (path, texts, words) => {
  const outcomes = { planned: 0, refused: 0 };
  const ends = (text) => {
    const steps = plan(new Map(TREE).set(path, Buffer.from(text)));
    outcomes[steps ? "planned" : "refused"]++;
    steps?.forEach(expectConfined);
  };
  fc.assert(fc.property(mutated(texts, words), ends), { seed: 1, numRuns: RUNS });
  expect(Math.min(outcomes.planned, outcomes.refused)).toBeGreaterThan(RUNS / 20);
});
