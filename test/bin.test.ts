import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { folderWith, ROOT } from "./support/command.ts";

test("started through a link, as npm installs it, the command gives Node its flag and keeps arguments and exit code", async () => {
  const cwd = folderWith({ "flags.cjs": "console.log(process.execArgv.join());" });
  const link = join(cwd, "auto grade");
  symlinkSync(join(ROOT, "bin", "autograde.js"), link);
  const env = { NODE_OPTIONS: "--require ./flags.cjs" };
  const { exitCode, stdout, stderr } = await execa(link, ["parse-top", "no such $file"], { cwd, env, reject: false });
  expect([exitCode, stdout.split("\n")[0]]).toEqual([2, "--v8-pool-size=0"]);
  expect(stderr).toMatch(/^autograde: .*no such \$file/);
});
