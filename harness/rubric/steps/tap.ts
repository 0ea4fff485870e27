/** Reads the TAP that a probe printed. The rubric says how many tests there are, so a probe that dies early loses the rest. */
import { Parser } from "tap-parser";
import type { Command } from "../../guest/types.ts";
import type { Miss } from "./expectations.ts";

const FAILURES_SHOWN = 5;

export function judgeTap(count: number, { line, output }: Command): Miss {
  const points: { ok: boolean; name: string; comments: string[] }[] = [];
  const problems: string[] = [];
  let plan: number | undefined;
  const parser = new Parser({ omitVersion: true });
  // A skipped test, or one still to do, has shown nothing.
  parser.on("assert", ({ ok, id, name, skip, todo }) => {
    const number = points.length + 1;
    const inTurn = !id || id === number;
    points.push({ ok: ok && inTurn && !skip && !todo, name: `${number}${name ? ` (${name})` : ""}`, comments: [] });
  });
  parser.on("comment", (comment: string) => points.at(-1)?.comments.push(comment.replace(/^\s*#/, "").trim()));
  parser.on("plan", ({ start, end }) => {
    plan = end - start + 1;
  });
  parser.on("bailout", (reason: string) => problems.push(`It gave up: ${reason || "no reason was given"}.`));
  // The parser sums up in comments of its own when the input ends.
  parser.write(`${output}\n`);
  parser.removeAllListeners("comment");
  parser.end();

  if (points.length > count) return { message: `\`${line}\` reported ${points.length} tests, and has only ${count}.` };
  const failed = points.filter(({ ok }) => !ok);
  for (const { name, comments } of failed.slice(0, FAILURES_SHOWN)) {
    problems.push(`Test ${name} failed${comments.length > 0 ? `: ${comments.slice(0, 3).join("; ")}` : "."}`);
  }
  if (points.length < count) problems.push(`It ended after reporting ${points.length}.`);
  else if (plan !== count) problems.push(`It did not print the plan 1..${count}.`);
  if (problems.length === 0) return undefined;
  const passed = points.length - failed.length;
  const message = [`\`${line}\` passed ${passed} of ${count} tests.`, ...problems].join("\n");
  return { message, credit: passed < count ? passed / count : 0 };
}
