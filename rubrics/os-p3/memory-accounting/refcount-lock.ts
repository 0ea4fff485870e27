/** Watches a shared frame's count, and which locks are held at each change. It needs no second hart and no luck. */
import {
  describeFrame,
  findFreeFrames,
  type Guest,
  hex,
  type LockWatch,
  locationsOf,
  PAGE_SIZE,
  SYSCALL,
  type Verdict,
} from "../../../harness/index.ts";
import { isStepsFailure } from "../deadlock.ts";
import { type CountedFrame, findCount } from "../find-count.ts";
import { sharingCheck } from "../sharing.ts";

interface Change {
  /** Such as "fork". */
  during: string;
  pc: number;
  atomic: boolean;
  locks: number[];
}

export const refcountLock = sharingCheck(({ guest }) => {
  const found = findCount(guest);
  if (found.counts.length === 0) return judgeWithoutCount(guest, found);
  const locks = guest.watchLocks();
  const histories = watchChanges(guest, found, locks);
  // Of several bytes that follow the forks, the count is the one that changes on the other occasions too.
  const [count, changes] = [...histories].sort(([, a], [, b]) => occasions(b) - occasions(a))[0];
  const subject = `The count of a shared frame (${guest.kernel.describe(count) ?? `at ${hex(count)}`})`;
  if (changes.length === 0)
    return { status: "review", message: `${subject} was found, but no instruction was seen to change it.` };

  const common = changes[0].locks.filter((lock) => changes.every((change) => change.locks.includes(lock)));
  if (changes.every((change) => change.atomic))
    return { status: "pass", message: `${subject} changed ${changes.length} times, always by an atomic instruction.` };
  if (common.length > 0)
    return {
      status: "pass",
      message: `${subject} changed ${changes.length} times, always under ${locks.name(common[common.length - 1])}.`,
    };

  const lines = changes.map(({ during, pc, atomic, locks: held }) => {
    const guard = held.length > 0 ? `holding ${held.map(locks.name).join(" and ")}` : "holding no lock";
    return `  on ${during}: ${describeFrame(guest.kernel.locate(pc))}, ${atomic ? "atomically, " : ""}${guard}`;
  });
  const barestFirst = [...changes].sort((a, b) => a.locks.length - b.locks.length);
  return {
    status: "fail",
    message: [`${subject} should change under one common lock, or atomically. It changed:`, ...new Set(lines)].join(
      "\n",
    ),
    locations: locationsOf(barestFirst.map(({ pc }) => guest.kernel.locate(pc))),
  };
});

function occasions(changes: Change[]): number {
  return new Set(changes.map(({ during }) => during)).size;
}

/** The parent maps the frame throughout, so every change is made while it is shared. */
function watchChanges(guest: Guest, found: CountedFrame, locks: LockWatch): Map<number, Change[]> {
  const { parent, sharers, address } = found;
  const histories = new Map(found.counts.map((count): [number, Change[]] => [count, []]));
  let during = "";
  for (const [count, changes] of histories)
    guest.untilReset(
      guest.machine.onAccess(count, 1, (hart, access) => {
        const shift = BigInt(8 * (count - access.address));
        if (access.kind === "load" || BigInt.asUintN(8, (access.before ^ access.after) >> shift) === 0n) return;
        changes.push({ during, pc: Number(hart.pc), atomic: access.kind === "atomic", locks: locks.held(hart) });
      }),
    );

  const [first, writer, leaver, , victim, replaced] = sharers;
  const steps: Record<string, () => unknown> = {
    // By two processes, to two children: the locks of the processes themselves then differ.
    fork: () => sharers.push(parent.fork(), first.fork()),
    "a store": () => writer.store(address, 1n),
    exit: () => leaver.exit(),
    kill: () => parent.kill(victim),
    exec: () => replaced.exec(),
    sbrk: () => sharers[6].sbrk(-PAGE_SIZE),
    copyout: () => sharers[7].call(SYSCALL.pipe, address),
  };
  try {
    for (const [name, step] of Object.entries(steps)) {
      during = name;
      step();
    }
  } catch (error) {
    // A crash on one of these paths is another check's to charge. What was seen until then stands.
    if (!isStepsFailure(error) || during === "fork") throw error;
  }
  return histories;
}

/** A kernel that frees the frame at the right time keeps track of it somehow, though not in a way that we can see. */
function judgeWithoutCount(guest: Guest, { parent, sharers, frame }: CountedFrame): Verdict {
  const unseen = "No place in memory rises with each fork that shares a frame";
  const isFree = (): boolean => findFreeFrames(guest).frames.includes(frame);
  const hint = "Keep a count for each frame, raise it in fork and lower it in kfree, all under one lock.";
  for (const sharer of sharers.reverse()) {
    sharer.exit();
    if (isFree())
      return { status: "fail", message: `${unseen}, and the frame was freed while it was still mapped.`, hint };
  }
  parent.exit();
  if (!isFree()) return { status: "fail", message: `${unseen}, and the frame was never freed.`, hint };
  return {
    status: "review",
    message: `${unseen}, yet the frame was freed at the right time. Read how references are tracked.`,
  };
}
