/**
 * How the processes of a load, and then `top`, are started. What is wrong elsewhere in the kernel must not cost the
 * points of `top`, so a run that goes wrong is tried again, with other timing and without the shell.
 */
import {
  type Command,
  type Guest,
  GuestFailure,
  Order,
  PAGE_SIZE,
  type Process,
  type Puppet,
  SYSCALL,
} from "../../../harness/index.ts";

export type Started = Omit<Command, "console" | "end">;

export interface Stage {
  readonly guest: Guest;
  /** A small process that leaves the way open for `start`. */
  spawn(): Puppet;
  start(line: string): Started;
}

/**
 * Acts on a freshly reset guest, and if that goes wrong, once more. The later outcome stands.
 * `isProgram` says that the command is known to be no builtin of the shell's.
 */
export function tryTwice<T>(
  guest: Guest,
  act: (stage: Stage) => T,
  { isProgram = false, wentWrong = (_: T): boolean => false } = {},
): T | GuestFailure {
  const attempt = (restart: "reset" | "retime", stageOf: (guest: Guest) => Stage): T | GuestFailure => {
    try {
      guest[restart]();
      return act(stageOf(guest));
    } catch (error) {
      if (error instanceof GuestFailure) return error;
      throw error;
    }
  };
  const first = attempt("reset", shellStage);
  if (!(first instanceof GuestFailure) && !wentWrong(first)) return first;
  // With no list to read, counting the free frames needs the shell.
  return attempt("retime", isProgram && guest.memory.freeListHeads.length > 0 ? puppetStage : shellStage);
}

function shellStage(guest: Guest): Stage {
  return { guest, spawn: () => guest.startPuppet({ background: true }), start: (line) => guest.start(line) };
}

/** Asks nothing of the shell but to run one command. */
function puppetStage(guest: Guest): Stage {
  const root = guest.startPuppet();
  const start = (line: string): Started => {
    const child = root.fork();
    root.rest();
    const { name, vector } = storeArguments(child, line.split(" "));
    const started = follow(guest, child.process, line);
    child.begin(Order.call(SYSCALL.exec, name, vector));
    return started;
  };
  return { guest, spawn: () => root.fork(), start };
}

function storeArguments(puppet: Puppet, words: string[]): { name: number; vector: number } {
  const vector = puppet.allocate(1);
  const page = Buffer.alloc(PAGE_SIZE);
  const first = 8 * (words.length + 1);
  let end = first;
  words.forEach((word, index) => {
    page.writeBigUInt64LE(BigInt(vector + end), 8 * index);
    end += page.write(word, end) + 1;
  });
  for (let at = 0; at < end; at += 8) puppet.store(vector + at, page.readBigUInt64LE(at));
  return { name: vector + first, vector };
}

function follow(guest: Guest, first: Process, line: string): Started {
  const isOurs = (process?: Process): boolean => process !== undefined && (process === first || isOurs(process.parent));
  const written: Uint8Array[] = [];
  const { name } = first;
  guest.onCall(({ process, text }) => void (text && isOurs(process) && written.push(text.slice())));
  return {
    line,
    get processes() {
      return guest.processes.filter(isOurs);
    },
    get output() {
      return Buffer.concat(written).toString();
    },
    get finished() {
      return first.end !== undefined;
    },
    get executed() {
      return first.name !== name;
    },
  };
}
