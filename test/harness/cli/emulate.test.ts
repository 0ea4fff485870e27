import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compileBare, scratchFolder } from "../../support/bare-program.ts";
import { autograde } from "../../support/command.ts";
import { onTerminal } from "./console/terminal.ts";

const piped = (args, input = "") => autograde(args, { input, stripFinalNewline: false });

const folder = scratchFolder();
const [echo, legacy, low, disk] = ["echo", "legacy", "low", "disk"].map((name) => join(folder, name));
compileBare(join(import.meta.dirname, "console/echo.c"), echo);
compileBare(join(import.meta.dirname, "console/echo.c"), low, ["-O1", "-Wl,-Ttext=0"]);
compileBare(join(import.meta.dirname, "console/legacy-driver.c"), legacy);
writeFileSync(disk, new Uint8Array(5 * 512));

test("piped input reaches the guest whole, and the finisher's code is the exit code", async () => {
  const text = "a line of text\n".repeat(2000);
  const run = await piped(["emulate", "--kernel", echo, "--harts", "2"], `${text}!1`);
  expect(run).toMatchObject({ stdout: `ready\n${text.toUpperCase()}`, stderr: "", exitCode: 64 });
});

test("a failure's code that is a multiple of 256 is still a failure", async () => {
  expect((await piped(["emulate", "--kernel", echo], "!4")).exitCode).toBe(255);
});

test("a guest that can do nothing more after the input has ended is reported", async () => {
  const { stderr, exitCode } = await piped(["emulate", "--kernel", echo], "#");
  expect(stderr).toMatch(/the guest is doing nothing more \(hart 0 is waiting at 0x8000/);
  expect(exitCode).toBe(1);
});

test("a kernel gets the version of virtio that it drives, and the trial is not shown", async () => {
  const run = await piped(["emulate", "--kernel", legacy, "--disk", disk]);
  expect(run).toMatchObject({ stdout: "version 1\nsectors 5\n", exitCode: 0 });
});

test("on a terminal each key goes to the guest at once, Ctrl-C too, and Ctrl-A x leaves", async () => {
  const steps = [
    ["ready", "q"],
    ["Q", "\x03"],
    ["control 3", "\x01\x01"],
    ["control 1", "\x01x"],
  ];
  const { stdout, exitCode } = await onTerminal(["emulate", "--kernel", echo], steps);
  expect(stdout).toMatch(/ready\r\nQcontrol 3\r\ncontrol 1\r\n/);
  expect(exitCode).toBe(0);
});

test.each([
  ["does not exist", ["--kernel", join(folder, "absent")]],
  ["not an ELF file", ["--kernel", disk]],
  ["Is it a user program?", ["--kernel", low]],
  ["is a folder", ["--kernel", echo, "--disk", folder]],
  ["from 1 to 8", ["--kernel", echo, "--harts", "9"]],
])("wrong usage is named: %s", async (cause, args) => {
  const { stdout, stderr, exitCode } = await piped(["emulate", ...args]);
  expect(stderr).toContain(cause);
  expect([stdout, exitCode]).toEqual(["", 2]);
});
