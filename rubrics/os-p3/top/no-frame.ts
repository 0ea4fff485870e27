/** The verdict on a run of `top` that gave no frame: it crashed, printed nothing of use, or could not be read. */
import { describeCause, hex, type Verdict } from "../../../harness/index.ts";
import { mayShowMemory } from "./reader/index.ts";
import type { Attempt } from "./survey.ts";
import { indent } from "./wording.ts";

export function faultOf({ command }: Attempt): string | undefined {
  const fault = command.processes.find(({ fault, end }) => fault && end)?.fault;
  return fault && `${describeCause(fault.cause)} at ${hex(fault.address)} (pc ${hex(fault.pc)})`;
}

export function looksLikeReport(screen: string): boolean {
  const lines = screen.split("\n");
  return lines.some(mayShowMemory) || lines.filter((line) => /\d\D+\d/.test(line)).length >= 2;
}

export function noFrame(attempt: Attempt): Verdict {
  const { line, load, failure, screen, command } = attempt;
  const ran = `Ran \`${line}\` while ${load.title}.`;
  const evidence = [{ kind: "top" as const, load: load.title, command: line, screen, figures: [] }];
  if (failure) {
    const hint = "The same kernel runs other programs, so look at top's system call.";
    return { status: "fail", message: `${ran}\n${failure.message}`, locations: failure.locations, evidence, hint };
  }
  const fault = faultOf(attempt);
  if (fault) {
    const hint = "A user stack is one page, so a large structure has to be static or come from malloc.";
    return { status: "fail", message: `${ran} It was killed after ${fault}, before any figure.`, evidence, hint };
  }
  if (looksLikeReport(screen)) {
    const message = `${ran} Its output could not be read as memory figures or as a process table:\n${indent(screen)}`;
    return { status: "review", message, evidence };
  }
  const outcome = command.finished ? "It ended without" : "It ran on and on without";
  const shown = command.output.trim() === "" ? "" : ` It printed:\n${indent(screen)}`;
  return { status: "fail", message: `${ran} ${outcome} showing a memory figure or a process.${shown}`, evidence };
}
