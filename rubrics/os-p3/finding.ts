/** Lets a check end with its verdict from deep inside a scenario. */
import type { GuestCheck, GuestCheckContext, Verdict } from "../../harness/index.ts";
import { despiteDeadlock } from "./deadlock.ts";

type Details = Pick<Verdict, "hint" | "locations" | "evidence">;

export class Finding extends Error {
  readonly verdict: Verdict;

  constructor(message: string, details: Details = {}) {
    super(message);
    this.verdict = { status: "fail", message, ...details };
  }
}

export function guestCheck(run: (context: GuestCheckContext) => Verdict): GuestCheck {
  return {
    kind: "guest",
    run(context) {
      return despiteDeadlock(context, () => {
        try {
          return run(context);
        } catch (error) {
          if (error instanceof Finding) return error.verdict;
          throw error;
        }
      });
    },
  };
}

export function capital(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
