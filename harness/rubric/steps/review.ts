/** What can be told from a list of steps without running it: its mistakes, and the programs that it types. */
import { didYouMean } from "../suggest.ts";
import { OBSERVATIONS } from "./observations.ts";
import type { Step } from "./schema.ts";

/** `{name}` in typed text stands for the seed, or for a kept number. */
export const PLACEHOLDER = /\{([A-Za-z][\w-]*)\}/g;

const READS_COMMAND = ["expect", "match", "forbid", "capture", "tap", "exit"] as const;

/** Whether the step can fail the check, as opposed to driving the machine. */
export function isExpectation(step: Step): boolean {
  return "compare" in step || READS_COMMAND.some((verb) => verb in step);
}

/** Paths lead from the list itself. */
export function stepMistakes(steps: readonly Step[]): { path: PropertyKey[]; problem: string }[] {
  const mistakes: ReturnType<typeof stepMistakes> = [];
  const observations = Object.keys(OBSERVATIONS);
  const kept = ["seed"];
  let hasCommand = false;
  for (const [index, step] of steps.entries()) {
    const reject = (key: keyof Step, problem: string): void => void mistakes.push({ path: [index, key], problem });
    const requireName = (key: keyof Step, name: unknown, known: string[]): void => {
      if (typeof name !== "string" || known.includes(name)) return;
      reject(key, `\`${name}\` is not known at this step.${didYouMean(name, known)}`);
    };
    for (const verb of ["run", "start", "type"] as const) {
      for (const [, name] of step[verb]?.matchAll(PLACEHOLDER) ?? []) requireName(verb, name, kept);
    }
    requireName("observe", step.observe, observations);
    requireName("compare", step.compare, [...kept, ...observations]);
    requireName("with", step.with, [...kept, ...observations]);
    if (step.compare !== undefined && step.compare === step.with) reject("with", "A number always agrees with itself.");

    hasCommand ||= "run" in step || "start" in step;
    const reader = READS_COMMAND.find((verb) => verb in step);
    if (reader && !hasCommand) reject(reader, `\`${reader}\` needs a \`run\` or \`start\` before it.`);
    if (step.capture !== undefined && new RegExp(`${step.capture}|`).exec("")?.length === 1) {
      reject("capture", "Put the number in a group, as in `free: (\\d+)`.");
    }
    if (step.as === undefined) continue;
    if ([...kept, ...observations].includes(step.as)) reject("as", `The name \`${step.as}\` is taken.`);
    kept.push(step.as);
  }
  if (!steps.some(isExpectation)) mistakes.push({ path: [], problem: "No step expects anything of the submission." });
  return mistakes;
}

/** The first word of each command in the lines that the steps type at the shell. */
export function typedPrograms(steps: readonly Step[]): string[] {
  return steps
    .flatMap((step) => (step.run ?? step.start ?? "").split(/[|;&()]/))
    .map((command) =>
      command
        .trim()
        .split(/[\s<>]/)[0]
        .replace(/^.*\//, ""),
    )
    .filter(Boolean);
}
