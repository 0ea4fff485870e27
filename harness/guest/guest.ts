/** Ties the machine, the trace of its processes and the watches together into a `Guest`. */
import {
  type Emulator,
  type HartView,
  INSTRUCTIONS_PER_SECOND,
  Privilege,
  type Snapshot,
  type Unhook,
} from "../../emulator/types.ts";
import { CAUSE, SYSCALL } from "./abi.ts";
import { ByteLog, cutMiddle } from "./byte-log.ts";
import { CrashWatch } from "./crash.ts";
import { GuestFailure } from "./failure.ts";
import { hangFailure } from "./hang.ts";
import { watchLocks } from "./locks.ts";
import { observeMemory } from "./memory.ts";
import { rootOf } from "./page-table.ts";
import { Puppet } from "./puppet.ts";
import { RunawayWatch } from "./runaway.ts";
import { instructionsIn, Runner } from "./runner.ts";
import { readsConsole, Shell } from "./shell.ts";
import type { Executable } from "./symbols/index.ts";
import { Trace, type TraceState } from "./trace.ts";
import type { Command, Fault, Guest, Limits, LockWatch, Memory, Process, SystemCall } from "./types.ts";

export const DEFAULT_LIMITS: Limits = { guestSeconds: 60, outputBytes: 1 << 20, hostSeconds: 300 };

/** Filling 128 MiB with junk takes 5 guest seconds, and four times as long without optimisation. */
const BOOT_SECONDS = 120;
/** Enough for the shell's `read` to block, or for every sleeper to run after a tick. */
const SETTLING_SECONDS = 0.003;
/** No multiple of a timer's period. */
const RETIMING_SECONDS = 0.0137;
const CONSOLE_FACTOR = 16;
const BLOCKING_CALLS: number[] = [SYSCALL.sleep, SYSCALL.wait, SYSCALL.read];

type CallHook = (call: SystemCall, hart: HartView) => void;
type FaultHook = (process: Process, fault: Fault) => void;

function standstill(awaited: string | undefined): string {
  return `The machine came to a standstill${awaited ? ` while waiting for ${awaited}` : ": no hart can go on"}.`;
}

export class BootedGuest implements Guest {
  readonly memory: Memory;
  private readonly runner: Runner;
  private readonly trace: Trace;
  private readonly crashes: CrashWatch;
  private readonly firstPrompt: { snapshot: Snapshot; trace: TraceState; shell: number; prompt: string };
  private runaways: RunawayWatch;
  private shell: Shell | undefined;
  private log = new ByteLog();
  private earlierConsole = "";
  private startedAt = 0;
  private retimings = 0;
  private readonly callHooks = new Set<CallHook>();
  private readonly returnHooks = new Set<CallHook>();
  private readonly faultHooks = new Set<FaultHook>();
  private readonly unhooks: Unhook[] = [];
  private limits: Limits;

  /** Runs the loaded machine to its first prompt. */
  constructor(
    readonly machine: Emulator,
    readonly kernel: Executable,
    private readonly baseLimits: Limits,
  ) {
    this.limits = { ...DEFAULT_LIMITS, guestSeconds: BOOT_SECONDS, hostSeconds: baseLimits.hostSeconds };
    this.runner = new Runner(machine);
    this.runner.allowHostSeconds(baseLimits.hostSeconds);
    this.crashes = new CrashWatch(machine, kernel, this.runner.fail);
    this.runaways = new RunawayWatch(this.limits.outputBytes, this.runner.fail);
    this.trace = this.attach();
    const { shell, prompt } = this.boot();
    const inKernel = machine.harts.find((hart) => hart.privilege !== Privilege.User && rootOf(hart) !== undefined);
    this.memory = observeMemory(machine, kernel, inKernel && rootOf(inKernel));
    const trace = structuredClone(this.trace.state);
    this.firstPrompt = { snapshot: machine.snapshot(), trace, shell: this.processes.indexOf(shell), prompt };
    this.begin({});
  }

  get seconds(): number {
    return (this.machine.now - this.startedAt) / INSTRUCTIONS_PER_SECOND;
  }

  get console(): string {
    return this.log.text();
  }

  get consoleBytes(): number {
    return this.log.length;
  }

  get transcript(): string {
    return cutMiddle(this.earlierConsole + this.console);
  }

  get processes(): readonly Process[] {
    return this.trace.state.processes;
  }

  get atPrompt(): boolean {
    return this.shell?.atPrompt ?? false;
  }

  reset(limits?: Partial<Limits>): void {
    for (const unhook of this.unhooks.splice(0)) unhook();
    this.machine.restore(this.firstPrompt.snapshot);
    this.trace.state = structuredClone(this.firstPrompt.trace);
    this.begin(limits);
    if (limits) this.retimings = 0;
    if (this.retimings === 0) return;
    this.machine.reschedule(this.retimings);
    this.runFor(this.retimings * RETIMING_SECONDS);
  }

  retime(): void {
    this.retimings++;
    this.reset();
  }

  start(line: string): Command {
    this.waitFor("the shell's prompt", () => this.atPrompt);
    const command = (this.shell as Shell).begin(line);
    this.type(`${line}\n`);
    return command;
  }

  run(line: string): Command {
    const command = this.start(line);
    this.waitFor(`\`${line}\` to finish`, () => command.finished);
    return command;
  }

  type(text: string): void {
    this.machine.type(Buffer.from(text));
  }

  waitFor(what: string, condition: () => boolean, seconds = Number.POSITIVE_INFINITY): void {
    const start = this.seconds;
    const outcome = this.advance(seconds, condition);
    if (outcome === "met") return;
    const waited = Number((this.seconds - start).toPrecision(2));
    throw this.hang(
      outcome === "stalled" ? standstill(what) : `Time ran out after ${waited} guest seconds of waiting for ${what}.`,
    );
  }

  runFor(seconds: number, condition?: () => boolean, what?: string): boolean {
    const outcome = this.advance(seconds, condition);
    if (outcome === "stalled") throw this.hang(standstill(what));
    if (outcome === "time" && this.seconds >= this.limits.guestSeconds)
      throw this.hang(`Time ran out: the check's ${this.limits.guestSeconds} guest seconds have passed.`);
    return outcome === "met";
  }

  hurry(seconds: number, condition?: () => boolean): boolean {
    const end = this.seconds + seconds;
    while (!this.runFor(Math.min(SETTLING_SECONDS, end - this.seconds), condition)) {
      if (this.seconds >= end) return false;
      if ([...this.trace.state.living].every(({ call }) => call && BLOCKING_CALLS.includes(call.number)))
        this.machine.skipToNextEvent();
    }
    return true;
  }

  startPuppet({ background = false } = {}): Puppet {
    return Puppet.start(this, background);
  }

  onCall(hook: CallHook): Unhook {
    return this.listen(this.callHooks, hook);
  }

  onReturn(hook: CallHook): Unhook {
    return this.listen(this.returnHooks, hook);
  }

  onFault(hook: FaultHook): Unhook {
    return this.listen(this.faultHooks, hook);
  }

  watchLocks(): LockWatch {
    const watch = watchLocks(this.machine, this.kernel);
    this.untilReset(watch.stop);
    return watch;
  }

  untilReset(unhook: Unhook): Unhook {
    let hooked = true;
    const once = (): void => {
      if (hooked) unhook();
      hooked = false;
    };
    this.unhooks.push(once);
    return once;
  }

  dispose(): void {
    this.machine.dispose();
  }

  private listen<Hook>(hooks: Set<Hook>, hook: Hook): Unhook {
    hooks.add(hook);
    return this.untilReset(() => void hooks.delete(hook));
  }

  private advance(seconds: number, condition?: () => boolean): ReturnType<Runner["run"]> {
    const limit = this.startedAt + instructionsIn(this.limits.guestSeconds);
    return this.runner.run(Math.min(limit, this.machine.now + instructionsIn(seconds)), condition);
  }

  private hang(summary: string): GuestFailure {
    return this.crashes.unresolved() ?? hangFailure(summary, this.machine, this.kernel, this.trace.state);
  }

  private begin(limits: Partial<Limits> | undefined): void {
    const { shell, prompt } = this.firstPrompt;
    this.earlierConsole = limits ? "" : this.transcript;
    if (limits) {
      const given = Object.entries(limits).filter(([, value]) => value !== undefined);
      this.limits = { ...this.baseLimits, ...Object.fromEntries(given) };
      this.runner.allowHostSeconds(this.limits.hostSeconds);
    }
    this.log = new ByteLog();
    this.startedAt = this.machine.now;
    this.shell = new Shell(this.processes[shell], prompt, this.log, this.memory);
    this.runaways = new RunawayWatch(this.limits.outputBytes, this.runner.fail);
    this.crashes.reset();
    this.runner.reset();
  }

  /** The shell is the first process to read the console, and its prompt is the last line that it wrote before. */
  private boot(): { shell: Process; prompt: string } {
    let shell: Process | undefined;
    const written = new Map<Process, string>();
    const unhook = this.onCall((call) => {
      if (call.text) written.set(call.process, (written.get(call.process) ?? "") + Buffer.from(call.text));
      if (readsConsole(call)) shell ??= call.process;
    });
    try {
      this.waitFor("the shell's first prompt", () => shell !== undefined);
      this.runFor(SETTLING_SECONDS);
    } catch (error) {
      if (error instanceof GuestFailure) error.transcript = this.transcript;
      throw error;
    }
    unhook();
    const found = shell as Process;
    return { shell: found, prompt: written.get(found)?.split("\n").at(-1) ?? "" };
  }

  private attach(): Trace {
    const { machine, runner } = this;
    const trace = new Trace(machine, {
      created: (process) => this.shell?.created(process),
      called: (call, hart) => {
        this.shell?.called(call);
        this.runaways.called(call);
        for (const hook of this.callHooks) hook(call, hart);
      },
      returned: (call, hart) => {
        this.shell?.returned(call);
        this.runaways.returned(call);
        for (const hook of this.returnHooks) hook(call, hart);
      },
      faulted: (process, fault) => {
        this.runaways.faulted(process, fault);
        for (const hook of this.faultHooks) hook(process, fault);
      },
    });
    machine.onTrap((hart, trap) => {
      if (trap.from === Privilege.User) {
        trace.leaveUser(hart, trap);
        runner.poll();
      } else if (!trap.interrupt && trap.cause !== CAUSE.supervisorCall) this.crashes.faulted(hart, trap);
    });
    machine.onEnterUser((hart) => {
      this.crashes.recovered(hart);
      trace.enterUser(hart);
      runner.poll();
    });
    machine.onOutput((byte) => {
      this.log.push(byte);
      if (this.log.length > CONSOLE_FACTOR * this.limits.outputBytes)
        runner.fail(
          new GuestFailure("endless-output", `Endless output: the kernel printed over ${this.log.length - 1} bytes.`),
        );
      runner.poll();
    });
    return trace;
  }
}
