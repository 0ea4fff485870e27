/** Notices processes that will never finish, long before their time is up: fork bombs, floods and fault loops. */
import { describeCause, hex, SYSCALL } from "./abi.ts";
import { GuestFailure } from "./failure.ts";
import { describeProcess } from "./hang.ts";
import type { Fault, Process, SystemCall } from "./types.ts";

/** A test that fills the process table stops at the first refusal. */
const MOST_FAILED_FORKS = 2000;
const MOST_REPEATED_FAULTS = 200;

/** One is made at each reset. */
export class RunawayWatch {
  private failedForks = 0;
  private written = 0;
  private readonly repeats = new WeakMap<Process, { fault: Fault; count: number }>();

  constructor(
    private readonly outputBytes: number,
    private readonly fail: (failure: GuestFailure) => void,
  ) {}

  called({ process, text }: SystemCall): void {
    this.repeats.delete(process);
    this.written += text?.length ?? 0;
    if (!text || this.written <= this.outputBytes) return;
    const message = `Endless output: ${describeProcess(process)} was still printing after ${this.outputBytes} bytes.`;
    this.fail(new GuestFailure("endless-output", message));
  }

  returned({ process, number, result = 0n }: SystemCall): void {
    if (number !== SYSCALL.fork || BigInt.asIntN(32, result) >= 0n || ++this.failedForks !== MOST_FAILED_FORKS) return;
    const message = `A fork bomb: ${describeProcess(process)} kept forking after fork had failed ${MOST_FAILED_FORKS} times.`;
    this.fail(new GuestFailure("fork-bomb", message));
  }

  faulted(process: Process, fault: Fault): void {
    const last = this.repeats.get(process);
    const count = last?.fault.pc === fault.pc && last.fault.address === fault.address ? last.count + 1 : 1;
    this.repeats.set(process, { fault, count });
    if (count !== MOST_REPEATED_FAULTS) return;
    const message =
      `${describeProcess(process)} took ${describeCause(fault.cause)} at ${hex(fault.address)} ${count} times in a row: ` +
      "the kernel neither mends the page nor kills the process, so the instruction faults for ever.";
    this.fail(new GuestFailure("hang", message));
  }
}
