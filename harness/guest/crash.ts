/** Notices a kernel that dies: a call of `panic`, and the fault or stack overflow that led to it. */
import type { Emulator, HartView, Trap } from "../../emulator/types.ts";
import { describeCause, hex, PAGE_SIZE, REGISTER } from "./abi.ts";
import { backtraceOf, describeBacktrace, locationsOf } from "./backtrace.ts";
import { GuestFailure } from "./failure.ts";
import { readString, rootOf } from "./page-table.ts";
import type { Executable, Frame } from "./symbols/index.ts";

/** Faults that follow each other closely on one hart. The first is the cause; the rest come from handling it. */
interface Burst {
  summary: string;
  frames: Frame[];
  count: number;
  lastAt: number;
}

/** In instructions: enough for a handler to print its complaint. */
const BURST_GAP = 2_000_000;
const ENDLESS_FAULTS = 200;
const ILLEGAL_INSTRUCTION = 2;

export class CrashWatch {
  private bursts: (Burst | undefined)[] = [];

  constructor(
    private readonly machine: Emulator,
    private readonly kernel: Executable,
    private readonly fail: (failure: GuestFailure) => void,
  ) {
    const panic = kernel.symbol("panic");
    if (panic) machine.onExecute(panic.address, (hart) => this.panicked(hart));
  }

  reset(): void {
    this.bursts = [];
  }

  /** The hart got back to user mode, so the kernel has dealt with its faults. */
  recovered(hart: HartView): void {
    this.bursts[hart.id] = undefined;
  }

  /** For an exception in the kernel itself. */
  faulted(hart: HartView, trap: Trap): void {
    const burst = this.recent(hart) ?? {
      summary: describeFault(hart, trap),
      frames: backtraceOf(this.kernel, this.machine.ram, hart, trap.epc),
      count: 0,
      lastAt: 0,
    };
    this.bursts[hart.id] = burst;
    burst.lastAt = this.machine.now;
    if (++burst.count === ENDLESS_FAULTS) this.fail(kernelFault(burst));
  }

  /** A fault that the kernel never came back from, which explains a hang. */
  unresolved(): GuestFailure | undefined {
    const burst = this.bursts.find((one) => one !== undefined);
    return burst && kernelFault(burst);
  }

  private recent(hart: HartView): Burst | undefined {
    const burst = this.bursts[hart.id];
    return burst && this.machine.now - burst.lastAt < BURST_GAP ? burst : undefined;
  }

  private panicked(hart: HartView): void {
    const { ram } = this.machine;
    const reason = readString(ram, rootOf(hart), hart.register(REGISTER.a0)).trim();
    const burst = this.recent(hart);
    if (burst) {
      this.fail(kernelFault(burst, `It then panicked: "${reason}".`));
      return;
    }
    const callers = backtraceOf(this.kernel, ram, hart).slice(1);
    const lines = [`The kernel panicked: "${reason}".`, ...describeBacktrace(callers)];
    this.fail(new GuestFailure("panic", lines.join("\n"), locationsOf(callers)));
  }
}

function kernelFault({ summary, frames }: Burst, ...after: string[]): GuestFailure {
  return new GuestFailure(
    "kernel-fault",
    [summary, ...describeBacktrace(frames), ...after].join("\n"),
    locationsOf(frames),
  );
}

function describeFault(hart: HartView, trap: Trap): string {
  if (trap.cause === ILLEGAL_INSTRUCTION)
    return `The kernel ran into ${describeCause(trap.cause)} at ${hex(trap.epc)}.`;
  const fromStack = Number(trap.tval - hart.register(REGISTER.sp));
  if (fromStack >= -256 && fromStack < 4 * PAGE_SIZE)
    return (
      `Kernel stack overflow: the kernel touched ${hex(trap.tval)}, past the end of its stack. ` +
      "Look for a large local variable or a deep recursion."
    );
  const nullPointer = trap.tval < BigInt(PAGE_SIZE) ? ", which looks like a null pointer" : "";
  return `The kernel itself took ${describeCause(trap.cause)} at address ${hex(trap.tval)}${nullPointer}.`;
}
