/** The command that a failure's report offers. */
import { join } from "node:path";
import { execaSync } from "execa";
import { expect, onTestFinished, test } from "vitest";
import { launcher, repeatCommand } from "../../../harness/cli/grading/repeat-command.ts";
import { folderWith } from "../../support/command.ts";

function enter(folder) {
  const before = process.cwd();
  process.chdir(folder);
  onTestFinished(() => process.chdir(before));
}

test.each([
  ["it's a $HOME `id` (1).zip", "it's a $HOME `id` (1).zip"],
  ["تمرین ۳.zip", "تمرین ۳.zip"],
  ["--build=make", "./--build=make"],
  ["demo", "./demo"],
])("a shell reads %s back as one path", (path, argument) => {
  enter(folderWith());
  const command = repeatCommand(path, { base: "my base", seed: 3, only: ["top"] });
  const words = execaSync("sh", ["-c", `printf '%s\\n' ${command}`], { lines: true }).stdout;
  expect(words).toEqual(["autograde", argument, "--base", "my base"]);
});

test.each([
  [{ "node_modules/.bin/autograde": "" }, ["npx", "autograde"]],
  [{ "package.json": "{}" }, ["autograde"]],
  [{}, ["autograde"]],
])("npx is named only where it would download nothing (%j)", (files, words) => {
  enter(join(folderWith({ ...files, "below/file": "" }), "below"));
  expect(launcher()).toEqual(words);
});
