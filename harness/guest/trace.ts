/**
 * Follows processes by their traps alone. A process is known by its root page table and by where it is due to resume.
 * A hart that enters user mode anywhere else is running the child of a `fork`, or the new program of an `exec`.
 */
import type { Emulator, HartView, Trap } from "../../emulator/types.ts";
import { CAUSE, ECALL_SIZE, REGISTER, SYSCALL } from "./abi.ts";
import { readString, readVirtual, readWord, rootOf } from "./page-table.ts";
import type { Fault, Process, SystemCall } from "./types.ts";

type Mutable<T> = { -readonly [Key in keyof T]: T[Key] };

interface Traced extends Mutable<Process> {
  call: Mutable<SystemCall> | undefined;
  resume?: { pc: bigint; sp: bigint; hart: number };
  /** What its current `fork` or `exec` is making. */
  birth?: Birth;
  program?: { name: string; firstArgument: string };
}

/** A child that has not run yet. It will start with its parent's registers, but for a0. */
interface Birth {
  parent: Traced;
  pc: bigint;
  registers: bigint[];
  child?: Traced;
}

/** Plain data, so that `structuredClone` can save it beside a snapshot. */
export interface TraceState {
  processes: Traced[];
  living: Set<Traced>;
  byRoot: Map<number, Traced>;
  births: Birth[];
  onHart: (Traced | undefined)[];
}

export interface TraceListener {
  created(process: Process): void;
  called(call: SystemCall, hart: HartView): void;
  returned(call: SystemCall, hart: HartView): void;
  faulted(process: Process, fault: Fault): void;
}

const LONGEST_WRITE = 1 << 16;

export class Trace {
  state: TraceState = { processes: [], living: new Set(), byRoot: new Map(), births: [], onHart: [] };

  constructor(
    private readonly machine: Emulator,
    private readonly listener: TraceListener,
  ) {}

  /** For a trap out of user mode. */
  leaveUser(hart: HartView, trap: Trap): void {
    const process = this.state.onHart[hart.id];
    if (!process) return;
    const isCall = !trap.interrupt && trap.cause === CAUSE.userCall;
    process.resume = { pc: isCall ? trap.epc + ECALL_SIZE : trap.epc, sp: hart.register(REGISTER.sp), hart: hart.id };
    if (isCall) this.beginCall(process, hart, process.resume.pc);
    else if (!trap.interrupt) {
      process.fault = { cause: trap.cause, address: trap.tval, pc: trap.epc };
      this.listener.faulted(process, process.fault);
    }
  }

  enterUser(hart: HartView): void {
    const root = rootOf(hart) ?? 0;
    const known = this.state.byRoot.get(root);
    const resumes = known && isResuming(known, hart);
    const execed = resumes ? undefined : this.findExec(hart, root);
    const process = resumes ? known : (this.findChild(hart) ?? execed ?? known ?? this.create(undefined));
    if (process !== known) this.moveTo(process, root);
    this.state.onHart[hart.id] = process;
    process.started = true;
    process.fault = undefined;
    if (process === execed && process.program) process.name = process.program.name;
    if (process.call) this.endCall(process, process.call, hart, process === execed ? 0n : hart.register(REGISTER.a0));
  }

  private beginCall(process: Traced, hart: HartView, resumePc: bigint): void {
    const { ram } = this.machine;
    const number = Number(BigInt.asIntN(32, hart.register(REGISTER.a7)));
    const args: bigint[] = [];
    for (let index = 0; index < 6; index++) args.push(hart.register(REGISTER.a0 + index));
    const call: Mutable<SystemCall> = { process, number, args, result: undefined };
    process.call = call;
    if (number === SYSCALL.write && (args[0] === 1n || args[0] === 2n)) {
      const length = Math.min(Math.max(asInt(args[2]), 0), LONGEST_WRITE);
      call.text = readVirtual(ram, process.root, Number(args[1]), length);
    } else if (number === SYSCALL.fork) {
      process.birth = { parent: process, pc: resumePc, registers: registersOf(hart) };
      this.state.births.push(process.birth);
    } else if (number === SYSCALL.exec) {
      const name = readString(ram, process.root, args[0]).replace(/.*\//s, "");
      process.program = { name, firstArgument: this.firstArgument(process.root, args[1]) };
    } else if (number === SYSCALL.exit) this.end(process, { kind: "exit", status: asInt(args[0]) });
    this.listener.called(call, hart);
  }

  private endCall(process: Traced, call: Mutable<SystemCall>, hart: HartView, result: bigint): void {
    call.result = BigInt.asIntN(64, result);
    const { birth } = process;
    process.call = process.birth = process.program = undefined;
    const pid = asInt(result);
    if (birth && pid > 0) {
      birth.child ??= this.create(process);
      birth.child.pid = pid;
    } else if (birth) this.forget(birth);
    else if (call.number === SYSCALL.wait && pid > 0) this.reap(pid);
    this.listener.returned(call, hart);
  }

  private findChild(hart: HartView): Traced | undefined {
    if (hart.register(REGISTER.a0) !== 0n) return undefined;
    const { pc } = hart;
    const registers = registersOf(hart);
    const alike = this.state.births.filter((birth) => birth.pc === pc);
    const birth = alike.find((one) => one.registers.every((value, index) => value === registers[index])) ?? alike[0];
    if (!birth) return undefined;
    this.forget(birth);
    birth.child ??= this.create(birth.parent);
    return birth.child;
  }

  private findExec(hart: HartView, root: number): Traced | undefined {
    const waiting = [...this.state.living].filter((process) => process.program);
    if (waiting.length < 2) return waiting[0];
    const argument = this.firstArgument(root, hart.register(REGISTER.a1));
    const alike = waiting.filter((process) => process.program?.firstArgument === argument);
    return alike.find((process) => process.resume?.hart === hart.id) ?? alike[0] ?? waiting[0];
  }

  private firstArgument(root: number | undefined, vector: bigint): string {
    return readString(this.machine.ram, root, readWord(this.machine.ram, root, vector) ?? 0n);
  }

  private create(parent: Traced | undefined): Traced {
    const process: Traced = {
      pid: this.state.processes.length === 0 ? 1 : undefined,
      parent,
      name: parent?.name ?? "init",
      root: undefined,
      call: undefined,
      fault: undefined,
      end: undefined,
      started: false,
      reaped: false,
    };
    this.state.processes.push(process);
    this.state.living.add(process);
    this.listener.created(process);
    return process;
  }

  private moveTo(process: Traced, root: number): void {
    const { byRoot } = this.state;
    const earlier = byRoot.get(root);
    // Its page table has been handed out again, so it died without a word.
    if (earlier) this.end(earlier, { kind: "killed" });
    if (process.root !== undefined) byRoot.delete(process.root);
    process.root = root;
    byRoot.set(root, process);
  }

  private end(process: Traced, end: Process["end"]): void {
    process.end ??= end;
    if (process.root !== undefined) this.state.byRoot.delete(process.root);
    process.root = undefined;
    this.state.living.delete(process);
    this.state.births = this.state.births.filter((birth) => birth.child !== process);
  }

  private reap(pid: number): void {
    const { processes } = this.state;
    for (let index = processes.length - 1; index >= 0; index--) {
      if (processes[index].pid !== pid) continue;
      this.end(processes[index], { kind: "killed" });
      processes[index].reaped = true;
      return;
    }
  }

  private forget(birth: Birth): void {
    this.state.births = this.state.births.filter((other) => other !== birth);
  }
}

function isResuming({ resume }: Traced, hart: HartView): boolean {
  return resume !== undefined && resume.pc === hart.pc && resume.sp === hart.register(REGISTER.sp);
}

/** With a0 as 0. */
function registersOf(hart: HartView): bigint[] {
  return Array.from({ length: 32 }, (_, index) => (index === REGISTER.a0 ? 0n : hart.register(index)));
}

function asInt(value: bigint): number {
  return Number(BigInt.asIntN(32, value));
}
