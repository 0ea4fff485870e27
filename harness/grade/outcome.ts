/** Decides whose fault it is when a check does not simply return a verdict. */
import { SetupError } from "../errors.ts";
import { GuestFailure, HostTimeout } from "../guest/failure.ts";
import type { CheckSpec } from "../rubric/assignment.ts";
import type { Verdict } from "../rubric/check.ts";
import { type Outcome, ourFailure } from "./result.ts";

const STATUSES = ["pass", "partial", "fail", "review", "skipped"];

/** Throws only a `SetupError`, with which a check says that the rubric is wrong. */
export async function outcomeOf(run: () => Verdict | Promise<Verdict>): Promise<Outcome> {
  try {
    return checked(await run());
  } catch (error) {
    return outcomeOfError(error);
  }
}

export function outcomeOfError(error: unknown): Outcome {
  if (error instanceof SetupError) throw error;
  if (error instanceof GuestFailure)
    return { status: "fail", message: error.message, locations: error.locations, hint: error.hint };
  if (!(error instanceof HostTimeout)) return { status: "error", message: ourFailure(error) };
  const advice = "This says nothing about the submission. Grade it again, with a higher --host-seconds if need be.";
  return { status: "error", message: `${error.message}\n${advice}` };
}

/** The outcome of a check that cannot run because of one that it needs. Partial credit is enough to go on. */
export function unmetNeed(need: CheckSpec, outcome: Outcome): Outcome | undefined {
  const name = need.visibility === "visible" ? need.key : "another check";
  switch (outcome.status) {
    case "fail":
      return { status: "skipped", message: `Not run, because it needs ${name}, which failed.` };
    case "skipped":
      return { status: "skipped", message: `Not run, because it needs ${name}, which was skipped.` };
    case "review":
      return { status: "review", message: `Not run, because it needs ${name}, which a person must look at.` };
    case "error":
      return { status: "error", message: `Not judged, because the grader failed in ${name}, which it needs.` };
    default:
      return undefined;
  }
}

/** Points that are in doubt wait for a person. */
export function withDoubts(outcome: Outcome, doubts: readonly string[]): Outcome {
  if (doubts.length === 0 || (outcome.status !== "pass" && outcome.status !== "partial")) return outcome;
  return { ...outcome, status: "review", message: [outcome.message, ...doubts].join("\n") };
}

/** A course's own check is not type-checked when it is loaded. */
function checked(verdict: Verdict): Verdict {
  if (!STATUSES.includes(verdict?.status) || typeof verdict.message !== "string") {
    throw new Error(`The check must return a \`message\` and a \`status\` out of ${STATUSES.join(", ")}.`);
  }
  if (verdict.status === "partial" && !(verdict.credit > 0 && verdict.credit < 1)) {
    throw new Error(`The check gave a partial credit of ${verdict.credit}, which must lie between 0 and 1.`);
  }
  return verdict;
}
