/** The set-up commands, in a checkout of their own, on a PATH whose programs only write down how they were called. */
import { chmodSync, cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { folderWith, ROOT } from "../support/command.ts";

const COPIED = ["scripts/set-up-and-run.js", "scripts/missing.js", "bin/compiled.js", "harness/build/host-tools.json"];
const NPM_CI = "npm ci --include=dev --ignore-scripts --no-audit --no-fund";
const APT = "apt-get install --yes --no-install-recommends";
const COMPILER = "riscv64-unknown-elf-gcc";
const TEST_TOOLS = [COMPILER, "git", "make", "cc", "perl", "patch", "qemu-system-riscv64"];
const INSTALLS_COMPILER = `: > "$PATH/${COMPILER}"`;
const LAST_STEP = "console.log(process.argv.slice(2).join(' ')); process.exitCode = 7;";

/** `programs` maps names to what each does after it has written down its call. With `typed`, there is a terminal. */
async function setUp(args, programs, { installed = "1.0.0", uid = 0, typed = undefined } = {}) {
  const scripts = Object.entries(programs).map(([name, then]) => [
    `path/${name}`,
    `#!/bin/sh\necho "${name} $*" >> "$CALLS"\n${then}`,
  ]);
  const folder = folderWith({
    ...Object.fromEntries(scripts),
    "package.json": '{ "type": "module" }',
    "package-lock.json": JSON.stringify({
      packages: { "": { dependencies: { a: "^1" } }, "node_modules/a": { version: "1.0.0" } },
    }),
    ...(installed && { "node_modules/a/package.json": JSON.stringify({ version: installed }) }),
    "scripts/build.js": "",
    "bin/autograde.js": LAST_STEP,
    "node_modules/vitest/vitest.mjs": LAST_STEP,
    "host.cjs": `process.getuid = () => ${uid}; process.stdin.isTTY = ${typed !== undefined};`,
  });
  for (const [path] of scripts) chmodSync(join(folder, path), 0o755);
  for (const path of COPIED) cpSync(join(ROOT, path), join(folder, path));
  const log = join(folder, "calls");
  // Not execaNode, which would put Node's folder, and with it the real package manager, on PATH.
  const node = ["--require", join(folder, "host.cjs"), join(folder, COPIED[0])];
  const { exitCode, stdout, stderr } = await execa(process.execPath, [...node, ...args], {
    env: { PATH: join(folder, "path"), CALLS: log },
    extendEnv: false,
    input: typed ?? "",
    reject: false,
  });
  return { exitCode, stdout, stderr, calls: existsSync(log) ? readFileSync(log, "utf8").trimEnd().split("\n") : [] };
}

const having = (names) => Object.fromEntries(names.map((name) => [name, ""]));

test("with nothing missing it asks nothing, and passes on arguments and the exit code", async () => {
  const result = await setUp(["demo", "--seed", "2"], having([COMPILER, "apt-get", "npm"]));
  expect(result).toEqual({ exitCode: 7, stdout: "demo --seed 2", stderr: "", calls: [] });
});

test.each([
  ["no terminal", undefined],
  ["a no", "n\n"],
  ["a bare Enter", "\n"],
  ["the end of input", ""],
])("with %s it says what it would install, and installs nothing", async (_, typed) => {
  const { exitCode, stderr, calls } = await setUp(["demo"], having(["apt-get", "npm"]), { installed: "", typed });
  expect([exitCode, calls]).toEqual([2, []]);
  expect(stderr).toMatch(/npm packages.*RISC-V GCC.*gcc-riscv64-unknown-elf.*npm run demo -- --yes/s);
});

test.each([
  ["--yes", ["demo", "--yes"], undefined],
  ["a yes", ["demo"], "y\n"],
])("with %s it installs, and goes on", async (_, args, typed) => {
  const result = await setUp(args, { "apt-get": INSTALLS_COMPILER, npm: "" }, { installed: "0.9.0", typed });
  expect(result).toMatchObject({ stdout: "demo", calls: [NPM_CI, "apt-get update", `${APT} gcc-riscv64-unknown-elf`] });
});

test.each([
  ["dnf", "sudo dnf install --assumeyes gcc-riscv64-linux-gnu"],
  ["pacman", "sudo pacman -S --needed --noconfirm riscv64-elf-gcc"],
  ["brew", "brew install --quiet riscv64-elf-gcc"],
])("a user who is not root installs with %s", async (manager, command) => {
  const programs = { [manager]: INSTALLS_COMPILER, sudo: INSTALLS_COMPILER };
  expect(await setUp(["demo", "--yes"], programs, { uid: 1000 })).toMatchObject({ stdout: "demo", calls: [command] });
});

test("the tests run without a browser that cannot be installed", async () => {
  const { stdout, stderr, calls } = await setUp(["test", "--yes"], {
    ...having([...TEST_TOOLS, "bwrap"]),
    "apt-get": "exit 100",
  });
  expect([stdout, calls.at(-1)]).toEqual(["run", `${APT} chromium`]);
  expect(stderr).toContain("Chromium is missing, so the tests that need it are skipped");
});

test.each([
  [/there is no sudo. As root, run:\n {2}apt-get install gcc/, having(["apt-get"]), 1000],
  [/install these yourself: RISC-V GCC/, having(["npm"]), 0],
  [/gcc-riscv64-unknown-elf` failed/, { "apt-get": "exit 100" }, 0],
  [/is not on PATH/, having(["apt-get"]), 0],
])("it stops with %s", async (message, programs, uid) => {
  const result = await setUp(["demo", "--yes"], programs, { uid });
  expect(result).toMatchObject({ exitCode: 2, stdout: "", stderr: expect.stringMatching(message) });
});
