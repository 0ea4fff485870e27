/** A small course whose assignment needs no compiler, for tests of everything around the grading itself. */
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { zipFiles } from "../../harness/submission/index.ts";
import { folderWith, writeFiles } from "./command.ts";

export const QUIZ = `
id: quiz
rubrics:
  - id: quiz
    checks:
      - { id: answer, points: 8, check: "checks.ts#answer", hint: Read the question again. }
      - { id: secret-bonus, points: 2, check: "checks.ts#bonus", visibility: hidden }
`;

export const zipName = (ids) => `OS_P3_${ids}.zip`;

/** A staff folder with autograde.yaml, and in class/ a zip for each entry of `answers`, which maps ids to a word. */
export async function quizCourse(answers = {}) {
  const cwd = folderWith({
    "autograde.yaml": "base: practice\nassignment: quiz.yaml\n",
    "quiz.yaml": QUIZ,
    "checks.ts": readFileSync(new URL("./quiz-checks.ts", import.meta.url)),
  });
  for (const [ids, word] of Object.entries(answers)) await handIn(cwd, ids, word);
  return cwd;
}

export async function handIn(cwd, ids, word) {
  const files = new Map([["user/answer.c", Buffer.from(`// ${word}\n`)]]);
  writeFiles(cwd, { [`class/${zipName(ids)}`]: await zipFiles(`OS_P3_${ids}`, files) });
}

/** The submissions that the check has run on since this was last asked. */
export function takeJudged(cwd) {
  const log = join(cwd, "judged.log");
  const names = existsSync(log) ? readFileSync(log, "utf8").trim().split("\n") : [];
  rmSync(log, { force: true });
  return names.sort();
}
