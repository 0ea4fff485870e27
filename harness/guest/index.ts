/** A booted system, driven through its shell and observed from outside. */
import { Machine } from "../../emulator/index.ts";
import { hex } from "./abi.ts";
import { GuestFailure } from "./failure.ts";
import { BootedGuest, DEFAULT_LIMITS } from "./guest.ts";
import { inRam } from "./page-table.ts";
import { MalformedElfError, readExecutable } from "./symbols/index.ts";
import type { BootOptions, Guest } from "./types.ts";

export { CAUSE, describeCause, hex, MAXVA, PAGE_SIZE, pageOf, SYSCALL, syscallName } from "./abi.ts";
export { backtraceOf, describeBacktrace, describeFrame, locationsOf } from "./backtrace.ts";
export { type FailureCause, GuestFailure, HostTimeout } from "./failure.ts";
export { countFreeFrames, type FreeFrames, findFreeFrames } from "./free-frames.ts";
export { DEFAULT_LIMITS } from "./guest.ts";
export { describeProcess } from "./hang.ts";
export { bitNumbers, describeFlags, PTE, physicalBytes } from "./page-table.ts";
export { PUPPET_PROBE, Puppet } from "./puppet.ts";
export { Order, type Words } from "./puppet-orders.ts";
export { Random } from "./random.ts";
export type { CType, ElfSymbol, Executable, Frame, Variable } from "./symbols/index.ts";
export type * from "./types.ts";

/** Boots to the first prompt. A kernel that does not get there throws a `GuestFailure` with its `transcript`. */
export function bootGuest({ kernel: image, limits = {}, ...options }: BootOptions): Guest {
  const machine = new Machine(options);
  try {
    const kernel = readExecutable(image);
    const outside = kernel.segments.find(({ address, bytes }) => !inRam(machine.ram, address, bytes.length));
    if (outside)
      throw new GuestFailure("hang", `The kernel cannot be loaded: its part at ${hex(outside.address)} is not in RAM.`);
    machine.load(kernel);
    const given = Object.entries(limits).filter(([, value]) => value !== undefined);
    return new BootedGuest(machine, kernel, { ...DEFAULT_LIMITS, ...Object.fromEntries(given) });
  } catch (error) {
    machine.dispose();
    if (error instanceof MalformedElfError)
      throw new GuestFailure("hang", `The kernel cannot be loaded: ${error.message}`);
    throw error;
  }
}
