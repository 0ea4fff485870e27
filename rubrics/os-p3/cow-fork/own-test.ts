/** Runs each program that the student added, and looks in its system calls for a fork with over half of memory held. */
import {
  type BuiltProgram,
  type Guest,
  type GuestCheck,
  type GuestFailure,
  PAGE_SIZE,
  type Process,
  PTE,
  type SourceLocation,
  SYSCALL,
  type SystemCall,
  type Verdict,
} from "../../../harness/index.ts";
import { growsAndForks, isStudentsProgram, sourceOf } from "../added-programs.ts";
import { isStepsFailure } from "../deadlock.ts";
import { guestCheck } from "../finding.ts";

/** What one program was seen to do. Sizes are in pages. */
interface Run {
  /** The most that a process held when it called fork, and when such a fork succeeded. */
  atFork?: number;
  atGoodFork?: number;
  /** The most that sbrk granted to a process, and the most that it refused. */
  granted: number;
  refused: number;
  failure?: GuestFailure;
}

/** In guest seconds. Sleeping costs the host nothing, so a test may pause for long; computing may not go on so. */
const PATIENCE = {
  likely: { total: 150, busy: 5 },
  unlikely: { total: 1, busy: 0.25 },
  /** Once it is taking memory in earnest. Filling and checking every byte without optimisation takes 25. */
  growing: { total: 150, busy: 60 },
};
/** In pages. */
const EARNEST = 2048;
const NO_BASE = " No base was named, so it is taken to be the student's, as it is none of xv6's stock programs.";
const SLICE_SECONDS = 0.25;
const BLOCKING_CALLS: number[] = [SYSCALL.sleep, SYSCALL.wait, SYSCALL.read];

export const ownTest: GuestCheck = {
  ...guestCheck(({ guest, build, submission }): Verdict => {
    const isLikely = (program: BuiltProgram): boolean => growsAndForks(sourceOf(program, submission.tree));
    const programs = build.programs
      .filter((program) => isStudentsProgram(program, submission))
      .sort((a, b) => Number(isLikely(b)) - Number(isLikely(a)));
    const half = (guest.memory.pool.end - guest.memory.pool.start) / PAGE_SIZE / 2;
    const lines: string[] = [];
    const locations: SourceLocation[] = [];
    let doubtful = false;
    for (const program of programs) {
      if (program.problem) {
        lines.push(`${program.name} does not build: ${program.problem.message.split("\n")[0]}`);
        locations.push(...program.problem.locations);
        continue;
      }
      const run = watchProgram(guest, program.name, half, PATIENCE[isLikely(program) ? "likely" : "unlikely"]);
      if ((run.atGoodFork ?? 0) > half)
        return {
          status: "pass",
          message: `${program.name} held ${amount(run.atGoodFork ?? 0)} and forked successfully.${submission.base ? "" : NO_BASE}`,
        };
      const wantsInput = /argv\s*\[\s*[1-9]|\bgets\s*\(/.test(sourceOf(program, submission.tree));
      const undecided = isLikely(program) && wantsInput && run.atFork === undefined && !run.failure;
      doubtful ||= undecided;
      lines.push(
        `${program.name} ${undecided ? "seems to need arguments or input, and was given none." : describeRun(run, half)}`,
      );
      locations.push(...(run.failure?.locations ?? []));
      guest.reset();
    }
    const wanted = `No added program was seen to hold over half of memory (${amount(half)}) and then fork successfully.`;
    const message = [wanted, ...(lines.length > 0 ? lines : ["The submission adds no program."])].join("\n");
    return { status: doubtful ? "review" : "fail", message, locations };
  }),
  programs: isStudentsProgram,
};

function watchProgram(guest: Guest, name: string, half: number, patience: { total: number; busy: number }): Run {
  const run: Run = { granted: 0, refused: 0 };
  const command = guest.start(name);
  const grown = new Map<Process, number>();
  const heldAtFork = new Map<Process, number>();
  /** Children that fork has promised and that have not run yet, with what the parent held. */
  const promised = new Map<Process, number>();
  const isOurs = (process: Process): boolean => command.executed && command.processes.includes(process);
  guest.onCall(({ process, number }) => {
    if (number !== SYSCALL.fork || !isOurs(process)) return;
    const mapped = guest.memory.addressSpace(process).pages.filter((page) => page.flags & PTE.U).length;
    // The handout says to take memory with sbrk, not to touch it, and a kernel may map pages on demand.
    const held = Math.max(mapped, grown.get(process) ?? 0);
    heldAtFork.set(process, held);
    run.atFork = Math.max(run.atFork ?? 0, held);
  });
  guest.onReturn((call) => {
    const { process, number, result = 0n } = call;
    if (!isOurs(process)) return;
    const succeeded = BigInt.asIntN(32, result) !== -1n;
    const child = number === SYSCALL.fork && command.processes.findLast(({ pid }) => pid === Number(result));
    if (child) promised.set(child, heldAtFork.get(process) ?? 0);
    if (number === SYSCALL.exec && succeeded) grown.delete(process);
    if (number !== SYSCALL.sbrk) return;
    const pages = pagesAsked(call);
    if (succeeded) grown.set(process, (grown.get(process) ?? 0) + pages);
    else run.refused = Math.max(run.refused, pages);
    run.granted = Math.max(run.granted, grown.get(process) ?? 0);
  });

  const living = (): Process[] => command.processes.filter((process) => !process.end);
  const settle = (isKept: (child: Process) => boolean): void => {
    for (const [child, held] of promised) {
      if (!isKept(child)) continue;
      run.atGoodFork = Math.max(run.atGoodFork ?? 0, held);
      promised.delete(child);
    }
  };
  const isOver = (): boolean => {
    settle((child) => child.started);
    return (run.atGoodFork ?? 0) > half || (command.finished && living().length === 0);
  };
  try {
    for (let busy = 0, allowed = patience; busy < allowed.busy && guest.seconds < allowed.total; ) {
      const before = run.granted;
      if (guest.hurry(SLICE_SECONDS, isOver)) break;
      const calls = living().map(({ call }) => call);
      const asked = calls.map((call) => (call?.number === SYSCALL.sbrk ? pagesAsked(call) : 0));
      if (Math.max(run.granted, ...asked) > EARNEST) allowed = PATIENCE.growing;
      const isBlocked = calls.every((call) => call && BLOCKING_CALLS.includes(call.number));
      // Growth has an end, since memory has one.
      if (!isBlocked && run.granted < before + 16) busy += SLICE_SECONDS;
    }
  } catch (error) {
    if (!isStepsFailure(error)) throw error;
    run.failure = error;
    // The crash is charged elsewhere, and may have come before the child's turn.
    settle((child) => !child.reaped);
  }
  return run;
}

function pagesAsked({ args }: SystemCall): number {
  return Number(BigInt.asIntN(32, args[0])) / PAGE_SIZE;
}

function describeRun({ atFork, granted, refused, failure }: Run, half: number): string {
  if (failure) return `did not get that far.\n${failure.message}`;
  if (atFork !== undefined && atFork > half)
    return `held ${amount(atFork)} and called fork, which failed or made no child.`;
  if (refused > half) return `asked sbrk for ${amount(refused)}, which was refused.`;
  if (granted > half) return `was granted ${amount(granted)} by sbrk, but did not fork while it held them.`;
  return atFork === undefined ? "did not fork." : `held at most ${amount(atFork)} when it forked.`;
}

function amount(pages: number): string {
  const kibibytes = (pages * PAGE_SIZE) / 1024;
  return kibibytes < 1024 ? `${Math.round(kibibytes)} KiB` : `${(kibibytes / 1024).toFixed(1)} MiB`;
}
