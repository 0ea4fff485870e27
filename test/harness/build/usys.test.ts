/** The reader of usys.pl, with Perl as its oracle. */
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { Budget } from "../../../harness/build/budget.ts";
import { generateStubs } from "../../../harness/build/usys/index.ts";
import { PERL_SCRIPTS } from "./perl-scripts.ts";

function read(text, existing = undefined) {
  const notes = new Set();
  const stubs = generateStubs({ path: "usys.pl", text }, { path: "usys.S", text: existing }, notes, new Budget(""));
  return { stubs, notes: [...notes] };
}

test.each(Object.entries(PERL_SCRIPTS))("prints what Perl prints: %s", (_, script) => {
  const stubs = execFileSync("perl", { input: script, encoding: "utf8" });
  expect(stubs).toContain("fork");
  expect(read(script)).toEqual({ stubs, notes: [] });
});

test("gives the usual stubs when the script is beyond the reader", () => {
  const { stubs, notes } = read('system("touch x");\nentry("fork");\n# entry("old");\nentry("top")\n');
  expect(stubs.match(/SYS_\w+/g)).toEqual(["SYS_fork", "SYS_top"]);
  expect(notes).toEqual([expect.stringMatching(/`system` is not a subroutine.*usual stub/)]);
});

test("keeps a usys.S only when it has more stubs than the script", () => {
  const script = 'print "fork:\\nexit:\\n";';
  expect(read(script, "fork:\n")).toEqual({ stubs: "fork:\nexit:\n", notes: [] });
  const edited = "fork:\nexit:\ntop:\n";
  expect(read(script, edited)).toEqual({ stubs: edited, notes: [expect.stringContaining("has stubs that")] });
});

test.each([
  ["a command", "\nprint `id`;", /^usys.pl:2: ``` is not understood/],
  ["a stray brace", "print 1; }", /`}` is not understood/],
  ["a file", 'open(F, "/etc/hostname");', /is not a subroutine/],
  ["endless recursion", "sub f { f(); } f();", /nests deeper than the limit/],
  ["a string that doubles", `$a = "xx"; ${"$a .= $a;".repeat(40)}`, /passes the limit/],
  ["a long script", "#".repeat(40_000), /passes the limit of 32768 characters/],
])("refuses %s", (_, script, message) => {
  expect(() => read(script)).toThrow(message);
});
