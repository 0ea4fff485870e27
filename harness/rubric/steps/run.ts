/** Runs a check that is written as steps. A `GuestFailure` passes through, so a hang or a panic earns nothing. */
import type { Guest } from "../../guest/types.ts";
import type { Verdict } from "../check.ts";
import { judge, type Miss } from "./expectations.ts";
import { KEYS } from "./keys.ts";
import { isExpectation, PLACEHOLDER } from "./review.ts";
import type { Step } from "./schema.ts";
import { Session, Unobservable } from "./session.ts";

type Failure = NonNullable<Miss> & { step: Step };

/** Without `partialCredit`, the first expectation that does not hold ends the check. */
export async function runSteps(steps: Step[], partialCredit: boolean, guest: Guest, seed: number): Promise<Verdict> {
  const session = new Session(guest, seed);
  const failures: Failure[] = [];
  let earned = 0;
  try {
    for (const step of steps) {
      if (!isExpectation(step)) {
        if (!drive(step, session)) break;
        continue;
      }
      const miss = await judge(step, session);
      earned += (step.weight ?? 1) * (miss ? (miss.credit ?? 0) : 1);
      if (miss) failures.push({ ...miss, step });
      if (miss && !partialCredit) break;
    }
  } catch (error) {
    if (error instanceof Unobservable) return { status: "review", message: error.message };
    throw error;
  }

  const expectations = steps.filter(isExpectation);
  if (failures.length === 0) {
    const lines = steps.flatMap((step) => step.run ?? step.start ?? []).map((line) => `\`${session.fill(line)}\``);
    return { status: "pass", message: `${[...new Set(lines)].join(", ") || "The kernel"} did all that was expected.` };
  }
  const seen = failures.findLast((failure) => failure.seen)?.seen;
  const message = [...failures.map((failure) => failure.message), ...(seen ? [seen] : [])].join("\n");
  const hint = failures.find(({ step }) => step.hint)?.step.hint;
  const credit = earned / expectations.reduce((total, step) => total + (step.weight ?? 1), 0);
  return partialCredit && credit > 0 ? { status: "partial", credit, message, hint } : { status: "fail", message, hint };
}

/** False when the step cannot be taken, because it types a number that was not found. */
function drive(step: Step, session: Session): boolean {
  const { guest } = session;
  const line = step.run ?? step.start;
  const typed = line ?? step.type ?? "";
  if ([...typed.matchAll(PLACEHOLDER)].some(([, name]) => !session.numbers.has(name))) return false;

  if (line !== undefined) session.start(line);
  if (step.run !== undefined) session.finish(step.within);
  if (step.type !== undefined) guest.type(session.fill(step.type));
  if (step.key !== undefined) guest.type(KEYS[step.key]);
  if (step.wait === "prompt") guest.waitFor("the shell's prompt", () => guest.atPrompt, step.within);
  if (typeof step.wait === "number") guest.runFor(step.wait);
  if (step.observe !== undefined) session.numbers.set(String(step.as), Number(session.value(step.observe)));
  return true;
}
