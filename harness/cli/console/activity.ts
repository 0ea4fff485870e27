/**
 * Follows what a guest is doing, as far as a console needs to know: whether it wants a line, and whether it has
 * anything left to say. It goes by traps and xv6's system-call numbers, and needs no symbols.
 */
import {
  type Emulator,
  type HartView,
  INSTRUCTIONS_PER_SECOND,
  Privilege,
  type Trap,
} from "../../../emulator/index.ts";

const SECOND = INSTRUCTIONS_PER_SECOND;
const TICK = SECOND / 10;
const Csr = { satp: 0x180, medeleg: 0x302 } as const;
const Register = { a0: 10, a7: 17 } as const;
const Call = { read: 5n, sleep: 13n } as const;
const STANDARD_INPUT = 0n;
const USER_CALL = 8;

/** A `read` counts as blocked after this long with no other call, or after a second amid others' calls. */
const SETTLING_TIME = SECOND / 50;
/** How long programs in the background get to print something more. */
const QUIET_AT_PROMPT = 10 * SECOND;
/** A kernel that only counts its ticks for this long has died. A program that sets one long timer has not. */
const DEAD = { time: 600 * SECOND, interrupts: 5000 } as const;

export class Activity {
  /** Whether any process has read its standard input yet. */
  hasRead = false;
  /** When each process that is inside a `read` of its standard input entered it, by `satp`. */
  private readonly readers = new Map<bigint, number>();
  private lastCall = 0;
  private hasRested = false;
  /** The last output or trap from user mode, or the end of the longest sleep asked for. */
  private quietFrom: number;
  private interruptsWhileQuiet = 0;
  readonly detach: () => void;

  constructor(private readonly machine: Emulator) {
    this.quietFrom = machine.now;
    const hooks = [machine.onTrap((hart, trap) => this.noteTrap(hart, trap)), machine.onOutput(() => this.stir())];
    this.detach = () => {
      for (const unhook of hooks) unhook();
    };
  }

  /** Whether the guest is an operating system, rather than a program on the bare machine. */
  get takesSystemCalls(): boolean {
    return ((this.machine.harts[0].csr(Csr.medeleg) >> BigInt(USER_CALL)) & 1n) === 1n;
  }

  get idle(): boolean {
    return this.machine.harts.every((hart) => hart.activity !== "running");
  }

  /** Whether a process has been blocked on its standard input since the last `noteLine`. */
  get wantsInput(): boolean {
    const { now } = this.machine;
    const settled = now - this.lastCall >= SETTLING_TIME;
    return [...this.readers.values()].some((since) => settled || now - since >= SECOND);
  }

  /** Whether it has come to rest with no process reading: its kernel may take input by itself. */
  get restsUnasked(): boolean {
    this.hasRested ||= this.idle && this.machine.now - this.quietFrom >= SECOND;
    return this.hasRested && this.idle && !this.hasRead;
  }

  get restsAtPrompt(): boolean {
    return this.wantsInput && this.machine.now - this.quietFrom >= QUIET_AT_PROMPT;
  }

  get dead(): boolean {
    return this.idle && this.interruptsWhileQuiet >= DEAD.interrupts && this.machine.now - this.quietFrom >= DEAD.time;
  }

  /** Says that the guest was given something to wake its reader. */
  noteLine(): void {
    this.readers.clear();
    this.stir();
  }

  private stir(until: number = this.machine.now): void {
    this.quietFrom = Math.max(this.quietFrom, until);
    this.interruptsWhileQuiet = 0;
  }

  private noteTrap(hart: HartView, trap: Trap): void {
    if (trap.from !== Privilege.User) {
      if (trap.interrupt) this.interruptsWhileQuiet++;
      return;
    }
    const { now } = this.machine;
    this.stir(now);
    if (this.readers.size > 0) this.readers.delete(hart.csr(Csr.satp));
    if (trap.interrupt || trap.cause !== USER_CALL) return;
    this.lastCall = now;
    const call = hart.register(Register.a7);
    if (call === Call.sleep) {
      this.stir(now + Number(BigInt.asIntN(32, hart.register(Register.a0))) * TICK);
    } else if (call === Call.read && hart.register(Register.a0) === STANDARD_INPUT) {
      this.hasRead = true;
      this.readers.set(hart.csr(Csr.satp), now);
    }
  }
}
