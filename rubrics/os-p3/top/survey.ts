/** The one measurement behind all five checks: finds the student's `top`, and runs it at each load. */
import { type Guest, type GuestCheckContext, GuestFailure, type Verdict } from "../../../harness/index.ts";
import { findCandidates } from "./candidates.ts";
import { showsEverything } from "./capture.ts";
import { chooseLoads, IDLE, type Load } from "./loads.ts";
import { faultOf, looksLikeReport, noFrame } from "./no-frame.ts";
import type { Frame } from "./reader/index.ts";
import { type Stage, tryTwice } from "./stage.ts";
import { type Observation, observeTop, type Truth } from "./truth.ts";
import { cannotMeasure } from "./wording.ts";

export interface Run {
  /** Completes "Ran top while ...". */
  load: string;
  frame: Frame;
  truth: Truth;
}

export interface Survey {
  /** What was typed. */
  line: string;
  /** False for a builtin of the shell. */
  isProgram: boolean;
  /** How many system calls of the student's own it takes to show a frame. */
  addedCalls: number;
  /** The idle system first. */
  runs: Run[];
  /** Why there is no run but the first. */
  obstacle?: string;
}

export type Attempt = Observation & { line: string; load: Load };

/** A verdict is what every check gets when there is nothing to judge. */
export function surveyTop(context: GuestCheckContext): Survey | Verdict {
  const { guest } = context;
  const first = findTop(context);
  if ("status" in first) return first;

  const { line, addedCalls } = first;
  const obstacle = first.failure || !first.frame ? obstacleToPrograms(guest) : undefined;
  if (!first.frame || (first.failure && !obstacle)) return obstacle ? cannotMeasure(obstacle) : noFrame(first);
  const survey: Survey = {
    line,
    addedCalls,
    isProgram: first.command.executed,
    runs: [toRun(first, first.frame)],
    obstacle,
  };
  if (obstacle || (memoryFigures(first.frame) === 0 && first.frame.unread.length === 0)) return survey;

  const { heavy, forked, plain } = chooseLoads(guest, context.seed);
  for (const load of [heavy, forked, plain]) {
    const attempt = tryLoad(guest, line, load, survey.isProgram);
    if (attempt instanceof GuestFailure) survey.obstacle = attempt.message;
    else if (attempt.truth.damaged) survey.obstacle = "The free list is damaged, so its length means nothing.";
    else if (attempt.frame && !attempt.failure) survey.runs.push(toRun(attempt, attempt.frame));
    else if (survey.isProgram && !attempt.command.executed) survey.obstacle = `\`${line}\` could not be started.`;
    // After a fork, what goes wrong may be the fork's doing.
    else if (load !== forked) return noFrame(attempt);
    if (survey.runs.length === 3) break;
  }
  return survey;
}

function toRun({ load, truth }: Attempt, frame: Frame): Run {
  return { load: load.title, frame, truth };
}

function tryLoad(guest: Guest, line: string, load: Load, isProgram = false): Attempt | GuestFailure {
  const observe = (stage: Stage): Attempt => ({ ...observeTop(stage, line, load.apply(stage)), line, load });
  const wentWrong = ({ failure, frame }: Attempt): boolean => failure !== undefined || (!frame && load !== IDLE);
  return tryTwice(guest, observe, { isProgram, wentWrong });
}

function memoryFigures(frame: Frame | undefined): number {
  return frame ? Object.keys(frame.figures).length + Number(frame.rows.some(({ memory }) => memory)) : 0;
}

/** The candidate that shows most of memory, as it ran on the idle system. */
function findTop({ guest, build, submission, note }: GuestCheckContext): Attempt | Verdict {
  const candidates = findCandidates(build.programs, submission);
  const attempts: Attempt[] = [];
  let unbuilt: Verdict | undefined;
  for (const { name, named } of candidates) {
    const program = build.programs.find((one) => one.name === name);
    if (program?.problem) {
      const { message, locations } = program.problem;
      if (named) unbuilt ??= { status: "fail", message: `\`${name}\` does not build.\n${message}`, locations };
      continue;
    }
    let attempt = tryLoad(guest, name, IDLE);
    if (wantsArgument(attempt)) {
      const withArgument = tryLoad(guest, `${name} 1`, IDLE);
      if (!(withArgument instanceof GuestFailure) && withArgument.frame) attempt = withArgument;
    }
    if (attempt instanceof GuestFailure) return cannotMeasure(attempt.message);
    const exists = program !== undefined || attempt.command.processes.length === 0 || attempt.frame !== undefined;
    if (exists && (named || memoryFigures(attempt.frame) > 0)) attempts.push(attempt);
    if (showsEverything(attempt.frame) && !attempt.failure) break;
  }

  const [best] = attempts.toSorted((a, b) => promise(b) - promise(a));
  if (unbuilt && memoryFigures(best?.frame) === 0) return unbuilt;
  if (!best) {
    return {
      status: "fail",
      message: "Found no `top`: no program has such a name or prints its figures, and the shell has no such command.",
      hint: "Hand in the program's source under user/, and add it to UPROGS in the Makefile.",
    };
  }
  if (best.line !== "top") note(`The top checks ran \`${best.line}\`.`);
  return best;
}

function wantsArgument(attempt: Attempt | GuestFailure): boolean {
  if (attempt instanceof GuestFailure || attempt.frame || !attempt.command.finished) return false;
  const { executed, output, processes } = attempt.command;
  const end = processes[0]?.end;
  return /usage|argument|argc/i.test(output) || (executed && end?.kind === "exit" && end.status !== 0);
}

/** Among those with no figure, one that crashed or cannot be read may be the one that was meant. */
function promise(attempt: Attempt): number {
  const { frame, failure, screen } = attempt;
  if (memoryFigures(frame) > 0) return (failure ? 1 : 10) + memoryFigures(frame);
  return failure || faultOf(attempt) || (frame ? frame.unread.length > 0 : looksLikeReport(screen)) ? 1 : 0;
}

/** Why the kernel cannot run even a program that does nothing, if it cannot. */
function obstacleToPrograms(guest: Guest): string | undefined {
  const runOne = (): void => {
    guest.startPuppet().exit();
    guest.waitFor("the shell's prompt", () => guest.atPrompt, 5);
  };
  const outcome = tryTwice(guest, runOne);
  return outcome instanceof GuestFailure ? outcome.message : undefined;
}
