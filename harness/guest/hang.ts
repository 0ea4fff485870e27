/** Explains a guest that makes no progress: what each hart is doing, and what each process is waiting in. */
import { type Emulator, type HartView, Privilege, RAM_BASE } from "../../emulator/types.ts";
import { describeCause, hex, syscallName } from "./abi.ts";
import { backtraceOf, describeBacktrace, describeFrame, locationsOf } from "./backtrace.ts";
import { GuestFailure } from "./failure.ts";
import { lockName, swappedAddressRegister } from "./locks.ts";
import { inRam } from "./page-table.ts";
import type { Executable, Frame } from "./symbols/index.ts";
import type { TraceState } from "./trace.ts";
import type { Process } from "./types.ts";

/** How far from the pc, in bytes, the swap of a lock's loop may be. */
const LOOP_REACH = 32;
const MOST_PROCESSES = 8;

export function describeProcess(process: Process): string {
  return process.pid === undefined ? process.name : `${process.name} (pid ${process.pid})`;
}

export function hangFailure(summary: string, machine: Emulator, kernel: Executable, trace: TraceState): GuestFailure {
  const lines = [summary];
  const suspects: Frame[] = [];
  const awaited = new Set<number>();
  for (const hart of machine.harts) {
    const process = trace.onHart[hart.id];
    if (hart.privilege === Privilege.User) {
      lines.push(`Hart ${hart.id} runs ${process ? describeProcess(process) : "a process"} at ${hex(hart.pc)}.`);
      continue;
    }
    const frames = backtraceOf(kernel, machine.ram, hart);
    if (hart.activity === "waiting") {
      lines.push(`Hart ${hart.id} is idle in ${describeFrame(frames[0])}.`);
      continue;
    }
    const lock = awaitedLock(machine.ram, kernel, hart);
    if (lock === undefined) suspects.push(...frames);
    else {
      suspects.unshift(...frames);
      awaited.add(lock);
    }
    const doing = lock === undefined ? "loops in the kernel" : `waits for the lock ${lockName(kernel, lock)}`;
    lines.push(`Hart ${hart.id} ${doing}:`, ...describeBacktrace(frames));
  }
  lines.push(...[...trace.living].slice(-MOST_PROCESSES).flatMap(describeWaiting));
  return new GuestFailure(awaited.size > 1 ? "deadlock" : "hang", lines.join("\n"), locationsOf(suspects));
}

function describeWaiting(process: Process): string[] {
  const { call, fault } = process;
  if (call) return [`${describeProcess(process)} is in ${syscallName(call.number)}.`];
  if (!fault) return [];
  return [`${describeProcess(process)} has not come back from ${describeCause(fault.cause)} at ${hex(fault.address)}.`];
}

function awaitedLock(ram: DataView, kernel: Executable, hart: HartView): number | undefined {
  const pc = Number(hart.pc);
  const routine = kernel.symbolAt(pc);
  for (let at = pc - LOOP_REACH; at <= pc + LOOP_REACH; at += 2) {
    const register = kernel.symbolAt(at)?.address === routine?.address ? swappedAddressRegister(ram, at) : undefined;
    const lock = register === undefined ? 0 : Number(hart.register(register));
    if (inRam(ram, lock, 4) && ram.getUint32(lock - RAM_BASE, true) === 1) return lock;
  }
  return undefined;
}
