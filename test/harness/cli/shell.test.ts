import { appendFileSync, cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { packagePath } from "../../../harness/package-root.ts";
import { scratchFolder } from "../../support/bare-program.ts";
import { autograde } from "../../support/command.ts";
import { onTerminal } from "./console/terminal.ts";

const piped = (args, input = "") => autograde(args, { input, stripFinalNewline: false });

const BASE = packagePath("kernel-patches", "base");
const folder = scratchFolder();

function spoiled(file) {
  const tree = join(folder, file.replace("/", "-"));
  cpSync(BASE, tree, { recursive: true });
  appendFileSync(join(tree, file), "this is not C\n");
  return tree;
}

test("a script longer than the kernel's line buffer is run to its end, and a broken program costs only itself", async () => {
  const numbers = Array.from({ length: 60 }, (_, index) => `number ${index}`);
  const script = numbers.map((words) => `echo ${words}\n`).join("");
  const { stdout, stderr, exitCode } = await piped(["shell", spoiled("user/wc.c"), "--no-config"], script);
  expect(stdout.match(/^number \d+$/gm)).toEqual(numbers);
  expect(stderr).toMatch(/wc does not build.*user\/wc\.c/s);
  expect(exitCode).toBe(0);
});

test("a patch on a base can be driven from a terminal", async () => {
  const args = ["shell", packagePath("kernel-patches", "reference.patch"), "--base", "practice", "--no-config"];
  const steps = [
    ["$ ", "echo one two | wc\r"],
    ["$ ", "\x01x"],
  ];
  const { stdout, exitCode } = await onTerminal(args, steps);
  expect(stdout).toMatch(/\n1 2 8\s/);
  expect(exitCode).toBe(0);
});

test("a kernel that does not build gets the compiler's message", async () => {
  const { stdout, stderr, exitCode } = await piped(["shell", spoiled("kernel/vm.c"), "--no-config"]);
  expect(stderr).toMatch(/does not build.*kernel\/vm\.c/s);
  expect([stdout, exitCode]).toEqual(["", 1]);
});
