/**
 * What the machine offers to those who drive and observe it.
 *
 * Physical addresses and times are numbers; registers and virtual addresses are unsigned 64-bit bigints.
 */

export const RAM_BASE = 0x8000_0000;

/** The guest's clock counts instructions. This many are one guest second, or 10^7 ticks of `mtime`. */
export const INSTRUCTIONS_PER_SECOND = 100_000_000;

export interface MachineOptions {
  /** Default 128 MiB. */
  ramBytes?: number;
  /** 1 to 8; default 1. */
  harts?: number;
  /** Seeds the order and length of the harts' turns. Default 1. */
  seed?: number;
  /** The block device's contents. The guest's writes never reach this array. */
  disk?: Uint8Array;
  /** The virtio-mmio version. Default 2. */
  virtioVersion?: 1 | 2;
  /** Start the harts with `mstatus.FS` set to Initial rather than Off. */
  fpuOn?: boolean;
  /** False runs the interpreter alone, with the same results. Default true. */
  translate?: boolean;
}

export interface Program {
  entry: number;
  segments: readonly { address: number; bytes: Uint8Array }[];
}

export const Privilege = { User: 0, Supervisor: 1, Machine: 3 } as const;
export type Privilege = (typeof Privilege)[keyof typeof Privilege];

/** A hart as seen from outside. Exact inside any hook and between runs. */
export interface HartView {
  readonly id: number;
  readonly pc: bigint;
  readonly privilege: Privilege;
  /** `waiting` is inside `wfi`; `spinning` is parked in a loop that changes nothing. */
  readonly activity: "running" | "waiting" | "spinning";
  register(index: number): bigint;
  /** Changes an integer register. The guest sees it, so unlike the rest this is not mere observation. */
  setRegister(index: number, value: bigint): void;
  /** Reads a control and status register by its number, with no check of privilege. */
  csr(address: number): bigint;
}

/** Reported once the hart has entered the handler, so its registers are still those of the trapped code. */
export interface Trap {
  interrupt: boolean;
  cause: number;
  from: Privilege;
  epc: bigint;
  tval: bigint;
}

/** Reported after the access, with the hart's `pc` still at the instruction that made it. */
export interface MemoryAccess {
  /** Physical. */
  address: number;
  size: number;
  /** `atomic` is an AMO or a successful SC. LR is a load. */
  kind: "load" | "store" | "atomic";
  before: bigint;
  after: bigint;
}

export type RunOutcome =
  /** The clock reached the limit. */
  | { reason: "limit" }
  /** A hook called `stop`. */
  | { reason: "stopped" }
  /** The guest wrote to the test finisher. */
  | { reason: "finished"; code: number }
  /** No hart can go on and no event is due: only console input can change anything. */
  | { reason: "stalled" };

export type Unhook = () => void;

/** Opaque. It belongs to the machine that took it, and can be restored any number of times, in any order. */
export interface Snapshot {
  readonly now: number;
}

export interface Emulator {
  readonly harts: readonly HartView[];
  /** RAM from `RAM_BASE`, to read. */
  readonly ram: DataView;
  /** The guest's clock, in instructions. Idle time that was skipped is included. */
  readonly now: number;
  /** Whether any floating-point instruction has been executed since reset. A restore does not clear it. */
  readonly usedFloatingPoint: boolean;

  load(program: Program): void;
  /**
   * Runs until the clock reads `until`. How a span of time is cut into calls, by limits or by `stop`, changes
   * nothing that the guest can see.
   */
  run(until: number): RunOutcome;
  /** From a hook: makes `run` return before another instruction is executed. */
  stop(): void;
  /** Queues bytes for the UART, which takes them as fast as the guest reads. */
  type(bytes: Uint8Array): void;

  /** Everything the guest can see, and the state of the turn-taking. Hooks are not part of it. */
  snapshot(): Snapshot;
  restore(snapshot: Snapshot): void;
  /** Hands the machine's memory on to the next machine. Nothing may be used afterwards. */
  dispose(): void;

  /** Reseeds the turn-taking; `meanTurn` is the mean length of a hart's turn in instructions. */
  reschedule(seed: number, meanTurn?: number): void;
  /** From a hook: ends the hart's turn after this instruction, and keeps it off the processor for that long. */
  delay(hart: number, instructions: number): void;
  /** Moves the clock to the next timer deadline, as if the harts had been slow. For a guest that polls the time. */
  skipToNextEvent(): void;

  // Hooks cost nothing while there are none, and observing changes nothing that the guest can see.
  onOutput(hook: (byte: number) => void): Unhook;
  onTrap(hook: (hart: HartView, trap: Trap) => void): Unhook;
  /** After an `sret` or `mret` that lands in user mode. */
  onEnterUser(hook: (hart: HartView) => void): Unhook;
  /** Before the instruction at this physical address is executed. After `stop`, resuming does not report it again. */
  onExecute(address: number, hook: (hart: HartView) => void): Unhook;
  /** Every load, store or atomic by a hart that overlaps this physical range. */
  onAccess(address: number, length: number, hook: (hart: HartView, access: MemoryAccess) => void): Unhook;
  /** Every AMO and successful SC, wherever it lands. Runs before any `onAccess` hook for the same access. */
  onAtomic(hook: (hart: HartView, access: MemoryAccess) => void): Unhook;
}
