/** The package as users get it: packed by npm from a clean copy, and unpacked in a project of its own. */
import { cpSync, existsSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa, execaNode } from "execa";
import { expect, test } from "vitest";
import { EXAMPLES, writeExample } from "../harness/cli/demo/examples.ts";
import { autograde, autogradeJson, folderWith, ROOT } from "./support/command.ts";
import { installOffline } from "./support/offline-install.js";

const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));

const COURSE = {
  "package.json": '{ "type": "module" }',
  "course.yaml": `
id: course
rubrics:
  - id: lab
    checks:
      - { id: bundled, points: 1, use: os-p3/cow-fork/shares-frames }
      - { id: own, points: 2, check: "checks.ts#echoes" }`,
  "checks.ts": `
import type { GuestCheck } from "autograde";
export const echoes: GuestCheck = {
  kind: "guest",
  programs: ({ name }) => name === "echo",
  run: ({ guest, seed }) => ({ status: "pass", message: guest.run(\`echo seed \${seed}\`).output.trim() }),
};`,
  "script.ts": `
import { grade, Machine, type Result, SetupError } from "autograde";
const result: Result = await grade(process.argv[2], { base: "practice", only: ["submission"] });
const refused = await grade(process.argv[2]).catch((error) => error instanceof SetupError);
// @ts-expect-error: were the types missing, this would pass.
const wrong: string = result.score;
console.log(wrong, refused, Machine.name);`,
};

function cleanCopy() {
  const copy = folderWith();
  const sources = [...manifest.files.filter((path) => path !== "dist"), "package.json", "tsconfig.json", "scripts"];
  for (const path of sources) cpSync(join(ROOT, path), join(copy, path), { recursive: true });
  symlinkSync(join(ROOT, "node_modules"), join(copy, "node_modules"));
  return copy;
}

async function install(project) {
  const copy = cleanCopy();
  await execa("npm", ["pack", "--offline"], { cwd: copy });

  return installOffline(join(copy, `autograde-${manifest.version}.tgz`), project);
}

test("the packed package grades a zip with bundled and own checks, and has a typed API and schemas", async () => {
  const cwd = folderWith(COURSE);
  const installed = await install(cwd);
  const zip = await writeExample(EXAMPLES[0], cwd);

  const bin = join(installed, manifest.bin.autograde);
  const run = await autogradeJson([zip, "--base", "practice", "--assignment", "course.yaml"], { cwd, bin });
  expect(run.results[0].rubrics[0].checks).toMatchObject([{ status: "pass" }, { message: "seed 1" }]);
  expect(run.exitCode).toBe(0);

  const flags = ["--strict", "--module", "nodenext", "--target", "es2023", "--skipLibCheck", "--types", "node"];
  const types = ["--typeRoots", join(ROOT, "node_modules/@types")];
  await execaNode(join(ROOT, "node_modules/typescript/bin/tsc"), [...flags, ...types, "script.ts", "checks.ts"], {
    cwd,
  });
  expect((await execaNode("script.js", [zip], { cwd })).stdout).toBe("5 true Machine");
  expect(existsSync(join(installed, "schemas/assignment.schema.json"))).toBe(true);
});

test("in a clone, dist/ runs only while it matches the sources, whatever their dates", async () => {
  const copy = cleanCopy();
  await execaNode(join(copy, "scripts/build.js"), { nodeOptions: [] });
  writeFileSync(join(copy, "dist/harness/cli/main.js"), 'console.log("compiled")');
  const run = async () => (await autograde(["--version"], { bin: join(copy, manifest.bin.autograde) })).stdout;
  expect(await run()).toBe("compiled");

  writeFileSync(join(copy, "harness/cli/main.ts"), 'console.log("edited")');
  utimesSync(join(copy, "harness/cli/main.ts"), 0, 0);
  expect(await run()).toBe("edited");
});
