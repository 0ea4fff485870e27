/** A course's own check, as staff would write it. It needs no kernel: user/answer.c says what it is to do. */
import { appendFileSync, existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { readText, type SubmissionCheck } from "autograde";

export const answer: SubmissionCheck = {
  kind: "submission",
  async run({ submission }) {
    const word = /\w+/.exec(readText(submission.tree, "user/answer.c") ?? "")?.[0];
    appendFileSync("judged.log", `${submission.name}\n`);
    if (word === "crash") process.kill(process.pid, "SIGKILL");
    if (word === "throw") throw new Error("a slip in the check");
    if (word === "unsure") return { status: "review", message: "A person must look." };
    while (word === "wait" && !existsSync("go")) await sleep(20);
    return { status: word === "wrong" ? "fail" : "pass", message: `The answer is ${word}.` };
  },
};

export const bonus: SubmissionCheck = { kind: "submission", run: () => ({ status: "pass", message: "Granted." }) };
