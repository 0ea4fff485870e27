/**
 * A process that does as a check tells it, one order at a time, while the check looks at memory in between. It runs
 * rubrics/probes/puppet.c, which touches no memory unless it is told to. A puppet does not outlive a reset.
 */
import { type HartView, Privilege } from "../../emulator/types.ts";
import type { ProbeSource } from "../build/types.ts";
import { packagePath } from "../package-root.ts";
import { describeCause, hex, PAGE_SIZE, REGISTER, SYSCALL } from "./abi.ts";
import { GuestFailure } from "./failure.ts";
import { rootOf } from "./page-table.ts";
import { Order, type Words } from "./puppet-orders.ts";
import type { Guest, Process } from "./types.ts";

export const PUPPET_PROBE: ProbeSource = {
  name: "puppet",
  path: packagePath("rubrics", "probes", "puppet.c"),
  includeFolders: [],
};

const saved = (index: number): number => (index < 2 ? REGISTER.s0 + index : REGISTER.s2 + index - 2);
const MARK = 0x7075_7070n;

/** An order's time in guest seconds. Both parts are some twenty times what xv6 takes. */
const SECONDS = 10;
const SECONDS_PER_PAGE = 0.01;
/** A fault that has lasted this long has probably killed the process, which only a `wait` can tell. */
const FAULT_SECONDS = 0.5;
const FOR_EVER = 2 ** 30;

/** The registers when a puppet last asked for an order, and where it came back from asking. */
interface Report {
  hart: HartView;
  pc: bigint;
  result: bigint;
  word: bigint;
  places: Places;
}

export interface Places {
  /** The stack pointer. */
  stack: number;
  /** 64 bytes in its text that never run. */
  spareText: number;
  /** The program's name, and a vector whose one string that is. */
  name: number;
  arguments: number;
}

export class Puppet {
  /** What a message calls it, such as "the child". */
  name = "the test process";
  private order: Order | undefined;
  private orderedAt: Report | undefined;

  private constructor(
    private readonly guest: Guest,
    private readonly reports: Map<Process, Report>,
    readonly process: Process,
    private readonly parent?: Puppet,
    /** In pages, as far as orders have grown it. */
    private size = 0,
  ) {}

  static start(guest: Guest, background: boolean): Puppet {
    const reports = new Map<Process, Report>();
    const command = guest.start(background ? `${PUPPET_PROBE.name} &` : PUPPET_PROBE.name);
    guest.onReturn(({ number, process }, hart) => {
      // A getpid that was itself an order has the order's code in s0.
      const asks = number === SYSCALL.getpid && hart.register(saved(0)) === 0n;
      if (asks && hart.register(saved(11)) === MARK) reports.set(process, reportOf(hart));
    });
    const found = (): Process | undefined => command.processes.find((process) => reports.has(process));
    const over = (): boolean => command.finished && command.processes.every(({ end }) => end);
    guest.waitFor("the shell to start a test program", () => found() !== undefined || over(), SECONDS);
    const process = found();
    if (!process) throw cannotStart(command.processes, command.output);
    if (background) guest.waitFor("the shell's prompt", () => guest.atPrompt, SECONDS);
    return new Puppet(guest, reports, process);
  }

  get places(): Places {
    return this.report.places;
  }

  /** Makes a system call, and returns its result. */
  call(number: number, ...args: (number | bigint)[]): number {
    return this.do(Order.call(number, ...args));
  }

  /** Returns the old end of the heap, or -1. */
  sbrk(bytes: number): number {
    const start = this.do(Order.sbrk(bytes));
    const failed = start === -1 || start === 2 ** 32 - 1;
    if (!failed) this.size += bytes / PAGE_SIZE;
    return failed ? -1 : start;
  }

  /** Grows the heap, stores to each new page, and returns the address of the first. */
  allocate(pages: number): number {
    const address = this.sbrk(pages * PAGE_SIZE);
    if (address < 0) throw new GuestFailure("process", `sbrk refused ${pages} pages to ${this.name}.`);
    this.fill({ address, count: pages, stride: PAGE_SIZE, first: 1n, step: 1n });
    return address;
  }

  fill(words: Words): void {
    this.do(Order.fill(words));
  }

  store(address: number, value: bigint): void {
    this.do(Order.store(address, value));
  }

  /** Loads the words, and returns the first that differs. */
  verify(words: Words): { address: number; expected: bigint; found: bigint } | undefined {
    const index = words.count - this.do(Order.verify(words));
    if (index === words.count) return undefined;
    const expected = BigInt.asUintN(64, words.first + BigInt(index) * words.step);
    return { address: Number(words.address) + index * words.stride, expected, found: this.report.word };
  }

  /** Undefined when `fork` fails. */
  tryFork(name = "the child"): Puppet | undefined {
    const pid = this.call(SYSCALL.fork) | 0;
    return pid > 0 ? this.child(pid, name) : undefined;
  }

  fork(name = "the child"): Puppet {
    const child = this.tryFork(name);
    if (!child) throw new GuestFailure("process", `fork failed when ${this.name} called it.`);
    return child;
  }

  /** The puppet that an order to fork has made, once it has run. */
  child(pid: number, name: string): Puppet {
    const process = this.guest.processes.find((one) => one.pid === pid && one.parent === this.process && !one.reaped);
    if (!process) throw new GuestFailure("process", `fork returned ${pid} to ${this.name}, but made no process.`);
    const child = new Puppet(this.guest, this.reports, process, this, this.size);
    child.name = name;
    if (!child.survives("its return from fork", 0, () => this.reports.has(process)))
      throw child.death("its return from fork");
    return child;
  }

  /** Runs the puppet's program afresh. */
  exec(): void {
    const { root } = this.process;
    this.call(SYSCALL.exec, this.places.name, this.places.arguments);
    if (this.process.root === root) throw new GuestFailure("process", `exec failed when ${this.name} called it.`);
  }

  /** Exits, and has its parent collect it. */
  exit(status = 0): void {
    this.during("the exit", () => {
      this.leave(status);
      this.collect();
    });
  }

  /** Exits, and stays a zombie. */
  leave(status: number): void {
    this.begin(Order.call(SYSCALL.exit, status));
    this.survives("exit", 0, () => this.process.end !== undefined);
  }

  /** Kills another puppet, and has its parent collect it. */
  kill(victim: Puppet): void {
    this.call(SYSCALL.kill, victim.process.pid ?? 0);
    victim.during("the killing", () => victim.collect());
  }

  /** Sleeps for good, and takes no more orders. */
  rest(): void {
    this.begin(Order.call(SYSCALL.sleep, FOR_EVER));
    this.survives("sleep", 0, () => this.process.call?.number === SYSCALL.sleep);
  }

  /** Carries out an order, and returns its result. Being killed on the way is a `GuestFailure`. */
  do(order: Order): number {
    this.begin(order);
    return this.finish();
  }

  /** Like `do`, but returns whether the puppet lived. One that was killed has been collected. */
  outlives(order: Order): boolean {
    this.begin(order);
    return this.completes();
  }

  /** Gives an order without waiting for it, so that two puppets can work at once. */
  begin(order: Order): void {
    const ready = (): boolean => this.awaitsOrder;
    if (!ready() && !this.guest.hurry(2, () => ready() || this.process.end !== undefined))
      this.survives("a sleep of one tick", 0, ready);
    if (!ready()) throw this.death("a sleep of one tick");
    this.order = order;
    this.orderedAt = this.report;
    for (const [index, value] of order.registers.entries())
      this.report.hart.setRegister(saved(index), BigInt.asUintN(64, BigInt(value)));
  }

  finish(): number {
    if (!this.completes()) throw this.death(this.order?.what ?? "an order");
    return Number(BigInt.asIntN(64, this.report.result));
  }

  private get report(): Report {
    return this.reports.get(this.process) as Report;
  }

  /** Whether it has come back from asking, and has not looked at the answer yet. */
  private get awaitsOrder(): boolean {
    const { hart, pc } = this.report;
    if (this.report === this.orderedAt || hart.privilege !== Privilege.User) return false;
    return hart.pc === pc && rootOf(hart) === this.process.root;
  }

  private completes(): boolean {
    const { what = "an order", pages = 0 } = this.order ?? {};
    return this.during(what, () => this.survives(what, pages, () => this.report !== this.orderedAt));
  }

  /** Runs until `done`, or until it is clear that the process has died. */
  private survives(what: string, pages: number, done: () => boolean): boolean {
    const { guest, process, parent } = this;
    const over = (): boolean => done() || process.end !== undefined;
    const deadline = guest.seconds + SECONDS + (pages + this.size) * SECONDS_PER_PAGE;
    const waiting = `${this.name} to get past ${what}`;
    for (let fault = process.fault; !guest.runFor(FAULT_SECONDS, over, waiting); fault = process.fault) {
      if ((fault === undefined || fault !== process.fault) && guest.seconds < deadline) continue;
      if (parent && !parent.process.end && !parent.process.call?.args.includes(BigInt(FOR_EVER)))
        parent.collectUntil(waiting, over, this.size);
      guest.waitFor(waiting, over, Math.max(deadline - guest.seconds, FAULT_SECONDS));
    }
    return done();
  }

  private collect(): void {
    const { parent, process } = this;
    const what = `${this.name} to end and be collected by wait`;
    if (parent && !parent.process.end) parent.collectUntil(what, () => process.reaped, this.size);
    this.guest.waitFor(what, () => process.reaped, SECONDS + this.size * SECONDS_PER_PAGE);
  }

  /** Calls `wait` until `done`, or until there is no child left. */
  private collectUntil(what: string, done: () => boolean, pages: number): void {
    const returned = (): boolean => this.report !== this.orderedAt;
    while (!done()) {
      this.begin(Order.call(SYSCALL.wait, 0));
      this.guest.waitFor(what, () => returned() || this.process.end !== undefined, SECONDS + pages * SECONDS_PER_PAGE);
      if ((this.finish() | 0) < 0) return;
    }
  }

  /** Has a crash say what was being done. */
  private during<T>(what: string, act: () => T): T {
    try {
      return act();
    } catch (error) {
      const crashed = error instanceof GuestFailure && (error.kind === "panic" || error.kind === "kernel-fault");
      if (!crashed || error.message.startsWith("During ")) throw error;
      const whose = `${what.startsWith("the ") ? "of" : "by"} ${this.name}`;
      throw new GuestFailure(error.kind, `During ${what} ${whose}:\n${error.message}`, error.locations);
    }
  }

  private death(during: string): GuestFailure {
    const { fault } = this.process;
    const cause = fault ? `, after ${describeCause(fault.cause)} at ${hex(fault.address)}` : "";
    return new GuestFailure("process", `The kernel killed ${this.name} during ${during}${cause}.`);
  }
}

function reportOf(hart: HartView): Report {
  const places = {
    stack: Number(hart.register(REGISTER.sp)),
    arguments: Number(hart.register(saved(9))),
    // The name follows the vector's two words.
    name: Number(hart.register(saved(9))) + 16,
    spareText: Number(hart.register(saved(10))),
  };
  return { hart, pc: hart.pc, result: hart.register(saved(6)), word: hart.register(saved(7)), places };
}

function cannotStart(processes: readonly Process[], output: string): GuestFailure {
  const fault = processes.find((process) => process.fault)?.fault;
  const cause = fault
    ? `its child was killed after ${describeCause(fault.cause)} at ${hex(fault.address)}`
    : `it printed ${JSON.stringify(output.slice(0, 200))}`;
  return new GuestFailure("process", `The shell could not run a test program: ${cause}.`);
}
