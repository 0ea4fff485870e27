/**
 * Runs a machine with its console on standard input and output.
 *
 * With piped input it runs flat out, and after the end of input it goes on for as long as the guest has something
 * to do. On a terminal, time that the guest spends idle passes at the pace of the wall clock.
 */
import { once } from "node:events";
import { setImmediate as yieldToInput } from "node:timers/promises";
import { type Emulator, INSTRUCTIONS_PER_SECOND } from "../../../emulator/index.ts";
import { say } from "../terminal.ts";
import { Activity } from "./activity.ts";
import { Keyboard } from "./keyboard.ts";
import { TypeAhead } from "./type-ahead.ts";

const INSTRUCTIONS_PER_MILLISECOND = INSTRUCTIONS_PER_SECOND / 1000;
/** How much guest time passes between looks at the keyboard and the screen, in milliseconds. */
const SLICE = { busy: 20, idle: 100 } as const;
/** How long we may run without reading input, in milliseconds of the host. */
const INPUT_INTERVAL = 4;
const HELD_INPUT_LIMIT = 2 ** 20;
const EXIT_CODES = 256;
const EXIT_HUNG = 1;

/** Gives the exit code: the finisher's, 0 for a guest left at its prompt, or 1 for one that hangs after the input ends. */
export async function attachConsole(machine: Emulator): Promise<number> {
  const session = new Session(machine);
  try {
    return await session.run();
  } finally {
    session.close();
  }
}

class Session {
  private readonly activity: Activity;
  private readonly typeAhead: TypeAhead;
  private readonly keyboard: Keyboard;
  private readonly unhook: () => void;
  private output: number[] = [];
  private lastYield = 0;

  constructor(private readonly machine: Emulator) {
    this.activity = new Activity(machine);
    this.typeAhead = new TypeAhead(machine, this.activity);
    this.keyboard = new Keyboard((bytes) => this.typeAhead.add(bytes));
    this.unhook = machine.onOutput((byte) => this.output.push(byte));
  }

  async run(): Promise<number> {
    const { activity, keyboard, machine, typeAhead } = this;
    if (keyboard.isTerminal) say("Press Ctrl-A and then x to leave.");
    for (let resting = false; !keyboard.left; ) {
      const started = performance.now();
      const slice: number = resting ? SLICE.idle : SLICE.busy;
      const outcome = machine.run(machine.now + slice * INSTRUCTIONS_PER_MILLISECOND);
      if (this.output.length > 0) await this.show();
      if (outcome.reason === "finished") return exitCode(outcome.code);

      const stalled = outcome.reason === "stalled";
      const typed = typeAhead.feed(stalled);
      keyboard.hold(typeAhead.length > HELD_INPUT_LIMIT);
      resting = !typed && activity.idle;
      const stuck = stalled && !typed;
      if (keyboard.left) break;
      if (keyboard.ended && !typed) {
        if (typeAhead.length === 0 && activity.restsAtPrompt) return 0;
        if (stuck && activity.wantsInput) return 0;
        if (stuck || activity.dead) return reportHang(machine);
      }

      const paced = keyboard.isTerminal || activity.restsAtPrompt || activity.dead;
      if (stuck) await keyboard.wait();
      else if (resting && paced) await keyboard.wait(started + slice - performance.now());
      else if (started - this.lastYield > INPUT_INTERVAL) await this.readInput();
    }
    say("");
    return 0;
  }

  close(): void {
    this.keyboard.close();
    this.activity.detach();
    this.unhook();
  }

  private async readInput(): Promise<void> {
    await yieldToInput();
    this.lastYield = performance.now();
  }

  private async show(): Promise<void> {
    const bytes = Uint8Array.from(this.output);
    this.output = [];
    if (!process.stdout.write(bytes)) await once(process.stdout, "drain");
  }
}

/** The system keeps the low byte of a code, which must not turn a failure into a success. */
function exitCode(code: number): number {
  return code === 0 ? 0 : code % EXIT_CODES || EXIT_CODES - 1;
}

function reportHang(machine: Emulator): number {
  const places = machine.harts.map((hart) => `hart ${hart.id} is ${hart.activity} at 0x${hart.pc.toString(16)}`);
  say(`autograde: the input has ended and the guest is doing nothing more (${places.join(", ")}).`);
  return EXIT_HUNG;
}
