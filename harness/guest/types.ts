/**
 * A booted kernel, as a check drives and observes it. Every call is synchronous, and every time is in guest seconds.
 * A call that runs the guest throws a `GuestFailure` when the kernel panics, hangs or passes a limit.
 */
import type { Emulator, HartView, Unhook } from "../../emulator/index.ts";
import type { Puppet } from "./puppet.ts";
import type { Executable } from "./symbols/index.ts";

export interface BootOptions {
  kernel: Uint8Array;
  disk: Uint8Array;
  harts: number;
  ramBytes: number;
  virtioVersion: 1 | 2;
  fpuOn?: boolean;
  seed?: number;
  translate?: boolean;
  limits?: Partial<Limits>;
}

/** They count from the last `reset` that named limits. */
export interface Limits {
  guestSeconds: number;
  /** What processes may write to descriptors 1 and 2. The console, with the kernel's messages, may show 16 times as much. */
  outputBytes: number;
  /** Passing this one is a `HostTimeout`: the grader's failure, not the student's. */
  hostSeconds: number;
}

export interface Guest {
  readonly machine: Emulator;
  readonly kernel: Executable;
  readonly memory: Memory;
  /** Guest time since the last reset. */
  readonly seconds: number;
  /** What the console has shown since the last reset, read as UTF-8. */
  readonly console: string;
  /** The length of the console's output in bytes, which is cheap to ask for in a condition. */
  readonly consoleBytes: number;
  /** The console since the limits were last set, over any resets, and cut in the middle when it is long. */
  readonly transcript: string;
  /** `init`, the shell, and all that have been created since the last reset, oldest first. */
  readonly processes: readonly Process[];
  /** Whether the shell has taken every line given to `start`, and is blocked in `read`. */
  readonly atPrompt: boolean;

  /**
   * Goes back to the first prompt and drops the hooks below. With `limits` a new check begins; without, the check goes
   * on under its limits, with a fresh allowance of guest time and output.
   */
  reset(limits?: Partial<Limits>): void;
  /** Resets, and for the rest of the check has the harts' turns and the timer's ticks fall in other places. */
  retime(): void;
  /** Waits for the prompt, and types a command line. */
  start(line: string): Command;
  /** `start`, and then waits for the next prompt. */
  run(line: string): Command;
  /** Types text or control keys, such as "\x03". */
  type(text: string): void;
  /**
   * Runs until `condition` holds, which is asked at once, and after every system call, return and console byte.
   * `what` completes "while waiting for ..." in the failure that a hang gets.
   */
  waitFor(what: string, condition: () => boolean, seconds?: number): void;
  /** Like `waitFor`, but running out of `seconds` is no failure. Returns whether the condition held. */
  runFor(seconds: number, condition?: () => boolean, what?: string): boolean;
  /** Like `runFor`, but while every process sleeps or waits, the clock jumps from one timer tick to the next. */
  hurry(seconds: number, condition?: () => boolean): boolean;
  /** Starts a process that does as it is told. In the background, it leaves the shell at its prompt. */
  startPuppet(options?: { background?: boolean }): Puppet;

  /** As a process enters the kernel. */
  onCall(hook: (call: SystemCall, hart: HartView) => void): Unhook;
  /** As it leaves again, with `result` set. A successful `exec` has the result 0. */
  onReturn(hook: (call: SystemCall, hart: HartView) => void): Unhook;
  /** As a process takes an exception other than a system call. */
  onFault(hook: (process: Process, fault: Fault) => void): Unhook;
  /** Follows the kernel's spinlocks until `stop` or a reset. It slows the guest down, so keep it short. */
  watchLocks(): LockWatch;
  /** Has the next reset remove a hook that was set on `machine`. */
  untilReset(unhook: Unhook): Unhook;

  dispose(): void;
}

export interface Command {
  readonly line: string;
  /** What the shell forked for it, and their descendants, oldest first. Empty for a builtin. */
  readonly processes: readonly Process[];
  /** What those, or the shell itself, wrote to descriptors 1 and 2. It has no echo, prompt or kernel message. */
  readonly output: string;
  /** All that the console showed from the typing until now, or until the command finished. */
  readonly console: string;
  /** Whether the shell is back at its prompt. */
  readonly finished: boolean;
  /** How the shell's child ended. */
  readonly end: ProcessEnd | undefined;
  /** Whether one of its processes made a successful `exec`. */
  readonly executed: boolean;
}

export type ProcessEnd = { kind: "exit"; status: number } | { kind: "killed" };

/** A process, as its traps show it. Nothing is read from the kernel's own table. */
export interface Process {
  /** Undefined only until its parent's `fork` has returned. */
  readonly pid: number | undefined;
  readonly parent: Process | undefined;
  /** The last part of the path of its last `exec`, or its parent's name. */
  readonly name: string;
  /** The physical address of its root page table. Undefined before it first runs, and after its end. */
  readonly root: number | undefined;
  /** The call that it is in. */
  readonly call: SystemCall | undefined;
  /** The exception that it has not come back from. */
  readonly fault: Fault | undefined;
  /** An exit is known at the call; a kill, when `wait` returns the pid. */
  readonly end: ProcessEnd | undefined;
  /** Whether it has been in user mode. A child is known before that, from what `fork` returns. */
  readonly started: boolean;
  /** Whether a `wait` has returned its pid, so that all its memory should be back. */
  readonly reaped: boolean;
}

export interface SystemCall {
  readonly process: Process;
  readonly number: number;
  /** a0 to a5. */
  readonly args: readonly bigint[];
  /** Signed. */
  readonly result: bigint | undefined;
  /** What a `write` to descriptor 1 or 2 was given. */
  readonly text?: Uint8Array;
}

export interface Fault {
  readonly cause: number;
  readonly address: bigint;
  readonly pc: bigint;
}

export interface Page {
  /** Virtual. */
  address: number;
  /** Physical. */
  frame: number;
  /** The entry without its frame number: bits 0 to 9 in place, and bits 54 to 63 as bits 10 to 19. See `PTE`. */
  flags: number;
}

export interface AddressSpace {
  /** The valid leaves, by rising address. Those without `PTE.U` are the stack's guard and the kernel's own. */
  pages: Page[];
  /** The frames that hold the page table. */
  tables: number[];
}

export interface FreeList {
  /** In the order of the lists, each frame once. */
  frames: number[];
  /** Where a list is damaged: it comes back to a frame, or goes on to something that is no frame. */
  damage?: { kind: "repeat" | "stray"; address: bigint; after?: number };
}

export interface Memory {
  readonly ramBytes: number;
  /** From the end of the kernel's image to the end of the RAM that it hands out. */
  readonly pool: { start: number; end: number };
  /** The addresses of the pointers that head the free lists. Empty when the allocator keeps no list that can be found. */
  readonly freeListHeads: readonly number[];
  freeList(): FreeList | undefined;
  /** Empty for a process with no `root`. */
  addressSpace(process: Process): AddressSpace;
  page(process: Process, address: number): Page | undefined;
  /** Undefined when a part of the range is not mapped. */
  read(process: Process, address: number, length: number): Uint8Array | undefined;
}

export interface LockWatch {
  /** The addresses of the locks that the hart holds, in the order that it took them. */
  held(hart: HartView): number[];
  /** Such as `kmem.lock`. */
  name(lock: number): string;
  stop(): void;
}
