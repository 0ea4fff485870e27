/** The example of docs/writing-an-assignment.md, taken from the page itself. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { autogradeJson, folderWith, ROOT } from "../support/command.ts";

const page = readFileSync(join(ROOT, "docs", "writing-an-assignment.md"), "utf8");
const files = Object.fromEntries([...page.matchAll(/^`(\S+)`\n\n```\w+\n(.*?)^```/gms)].map(([, ...file]) => file));
const command = /^autograde (solution .*)/m.exec(page)[1].split(" ");
const SOLUTION = "solution/user/freemem.c";

async function verdicts(solution) {
  const { results } = await autogradeJson(command, { cwd: folderWith({ ...files, [SOLUTION]: solution }) });
  return results[0].rubrics.flatMap(({ checks }) => checks);
}

test("its solution earns every point, and a constant is caught even when it is right", async () => {
  const honest = await verdicts(files[SOLUTION]);
  expect(honest.map(({ id, score }) => `${id} ${score}`)).toEqual(["counts 6", "asks 2", "heap 2"]);

  const [, figure] = /free: (\d+)/.exec(honest[0].transcript);
  const lucky = await verdicts(files[SOLUTION].replace(/while .*/, `pages = ${figure};`));
  expect(lucky.map(({ status }) => status)).toEqual(["pass", "fail", "pass"]);
});
