/** The whole machine, put together from its parts. `Emulator` in types.ts says what each method promises. */
import { Board, type BoardState } from "./board.ts";
import { Clock } from "./clock.ts";
import { Hart, type HartState, type Platform } from "./cpu/hart.ts";
import { Interpreter } from "./cpu/interpreter.ts";
import { acquireHardware, type Hardware, releaseHardware } from "./hardware.ts";
import { Hooks, notify } from "./hooks.ts";
import { Engine } from "./jit/engine.ts";
import { MAX_HARTS, MAX_RAM_BYTES, PAGE_SIZE, RAM } from "./layout.ts";
import type { JournalState } from "./mmu/journal.ts";
import type { RamImage } from "./mmu/ram-image.ts";
import { Scheduler, type SchedulerState } from "./schedule/scheduler.ts";
import { DEFAULT_MEAN_TURN } from "./schedule/turns.ts";
import {
  type Emulator,
  type HartView,
  type MachineOptions,
  type MemoryAccess,
  type Program,
  RAM_BASE,
  type RunOutcome,
  type Snapshot,
  type Trap,
  type Unhook,
} from "./types.ts";

const DEFAULT_RAM_BYTES = 128 * 2 ** 20;
/** At reset, `a0` holds the hart's number, as QEMU's boot ROM leaves it. */
const A0 = 10;

interface SavedMachine {
  ram: RamImage;
  journal: JournalState;
  harts: readonly HartState[];
  board: BoardState;
  scheduler: SchedulerState;
}

export class Machine implements Emulator {
  readonly ram: DataView;
  private readonly cores: readonly Hart[];
  private readonly hardware: Hardware;
  private readonly clock = new Clock();
  private readonly hooks: Hooks;
  private readonly board: Board;
  private readonly interpreter: Interpreter;
  private readonly scheduler: Scheduler;
  private readonly snapshots = new WeakMap<Snapshot, SavedMachine>();
  private phase: "stopped" | "running" | "disposed" = "stopped";

  constructor(options: MachineOptions = {}) {
    const { ramBytes = DEFAULT_RAM_BYTES, harts = 1, seed = 1, fpuOn = false, translate = true } = options;
    checkRange("The number of harts", harts, 1, MAX_HARTS);
    checkRange("The size of RAM in bytes", ramBytes, PAGE_SIZE, MAX_RAM_BYTES);
    if (ramBytes % PAGE_SIZE !== 0)
      throw new RangeError(`RAM must be whole pages of ${PAGE_SIZE} bytes, not ${ramBytes} bytes.`);
    this.hardware = acquireHardware(ramBytes);
    const { clock } = this;
    const { mmu } = this.hardware;
    const { arena } = mmu.ram;
    const platform: Platform = {
      time: () => this.board.clint.time(),
      timerChanged: (hart) => this.board.timerChanged(hart),
      disturbed: (hart) => this.scheduler.disturbed(hart),
    };
    this.ram = new DataView(arena.memory.buffer, RAM, ramBytes);
    this.hooks = new Hooks(mmu);
    this.cores = Array.from({ length: harts }, (_, id) => new Hart(id, arena, platform, fpuOn));
    for (const hart of this.cores) {
      hart.position = RAM_BASE;
      hart.cells[A0] = BigInt(hart.id);
    }
    this.board = new Board(this.cores, clock, mmu.ram, options, {
      output: (byte) => notify(this.hooks.output, byte, undefined),
      interrupted: (hart) => this.scheduler.interrupted(hart),
      transferred: () => this.scheduler.turns.unsettle(),
      finish: (code) => {
        this.scheduler.exitCode = code;
        clock.endSlice();
      },
    });
    const interpreter = new Interpreter(this.cores[0], clock, mmu, this.board, this.hooks);
    const engine = translate ? new Engine(interpreter, clock, mmu, this.hardware.regions, this.hooks) : undefined;
    const executeSlice = (): void => {
      if (engine) engine.executeSlice();
      else while (clock.now < clock.sliceEnd) interpreter.step();
    };
    this.interpreter = interpreter;
    this.scheduler = new Scheduler(this.cores, clock, mmu, this.board, interpreter, executeSlice, seed);
  }

  get harts(): readonly HartView[] {
    return this.cores;
  }

  get now(): number {
    return this.clock.now;
  }

  get usedFloatingPoint(): boolean {
    return this.interpreter.usedFloatingPoint;
  }

  load({ entry, segments }: Program): void {
    this.checkStopped("load");
    const { ram } = this.hardware.mmu;
    for (const { address, bytes } of segments) {
      if (bytes.length === 0 || ram.holds(address, bytes.length)) continue;
      const range = (start: number, length: number): string =>
        `0x${start.toString(16)} to 0x${(start + length).toString(16)}`;
      throw new RangeError(
        `A segment from ${range(address, bytes.length)} is outside RAM, ${range(RAM_BASE, ram.size)}.`,
      );
    }
    for (const { address, bytes } of segments) if (bytes.length > 0) ram.writeBytes(address - RAM_BASE, bytes);
    for (const hart of this.cores) {
      hart.position = entry - (entry & 1);
      hart.activity = "running";
    }
  }

  run(until: number): RunOutcome {
    this.checkStopped("run");
    this.phase = "running";
    try {
      return this.scheduler.run(Math.ceil(until));
    } finally {
      this.phase = "stopped";
    }
  }

  stop(): void {
    this.interpreter.stopping = true;
    this.clock.endSlice();
  }

  type(bytes: Uint8Array): void {
    this.board.uart.type(bytes);
  }

  snapshot(): Snapshot {
    this.checkStopped("snapshot");
    const { ram } = this.hardware.mmu;
    const snapshot = { now: this.clock.now };
    this.snapshots.set(snapshot, {
      ram: ram.save(),
      journal: ram.journal.save(),
      harts: this.cores.map((hart) => hart.save()),
      board: this.board.save(),
      scheduler: this.scheduler.save(),
    });
    return snapshot;
  }

  restore(snapshot: Snapshot): void {
    this.checkStopped("restore");
    const saved = this.snapshots.get(snapshot);
    if (!saved) throw new Error("A snapshot can only be restored on the machine that took it.");
    const { mmu } = this.hardware;
    mmu.setJournal(false);
    mmu.ram.restore(saved.ram);
    mmu.ram.journal.restore(saved.journal);
    this.clock.now = snapshot.now;
    this.scheduler.restore(saved.scheduler);
    for (const hart of this.cores) hart.restore(saved.harts[hart.id]);
    this.board.restore(saved.board);
    mmu.select(this.interpreter.hart);
  }

  dispose(): void {
    if (this.phase === "disposed") return;
    this.checkStopped("dispose");
    this.phase = "disposed";
    this.hooks.release();
    releaseHardware(this.hardware);
  }

  reschedule(seed: number, meanTurn: number = DEFAULT_MEAN_TURN): void {
    checkRange("The mean length of a turn", meanTurn, 1, 2 ** 30);
    this.scheduler.turns.reseed(seed, meanTurn);
  }

  delay(hart: number, instructions: number): void {
    checkRange("The hart", hart, 0, this.cores.length - 1);
    checkRange("A delay", instructions, 0, Number.MAX_SAFE_INTEGER);
    this.scheduler.delay(this.cores[hart], instructions);
  }

  skipToNextEvent(): void {
    const { clock, board } = this;
    if (board.nextDeadline !== Infinity) clock.now = Math.max(clock.now, board.nextDeadline);
    clock.endSlice();
  }

  onOutput(hook: (byte: number) => void): Unhook {
    return this.hooks.output.add(hook);
  }

  onTrap(hook: (hart: HartView, trap: Trap) => void): Unhook {
    return this.hooks.trap.add(hook);
  }

  onEnterUser(hook: (hart: HartView) => void): Unhook {
    return this.hooks.enterUser.add(hook);
  }

  onExecute(address: number, hook: (hart: HartView) => void): Unhook {
    return this.hooks.onExecute(address, hook);
  }

  onAccess(address: number, length: number, hook: (hart: HartView, access: MemoryAccess) => void): Unhook {
    return this.hooks.onAccess(address, length, hook);
  }

  onAtomic(hook: (hart: HartView, access: MemoryAccess) => void): Unhook {
    return this.hooks.onAtomic(hook);
  }

  private checkStopped(action: string): void {
    if (this.phase === "running")
      throw new Error(`A hook cannot call ${action}(): call stop(), and do it when run() returns.`);
    if (this.phase === "disposed") throw new Error(`${action}() was called on a machine that has been disposed of.`);
  }
}

function checkRange(what: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new RangeError(`${what} must be a whole number from ${least} to ${most}, not ${value}.`);
}
