/** `atomic-read`: the figures are read under the allocator's lock, or from a counter that is kept under it or atomically. */
import {
  describeFrame,
  type Guest,
  type GuestCheckContext,
  GuestFailure,
  locationsOf,
  type Verdict,
} from "../../../harness/index.ts";
import { followsFreeList } from "./free-and-used.ts";
import { tryTwice } from "./stage.ts";
import type { Survey } from "./survey.ts";
import { type Access, commonLocks, type Place, type Reads, watchReads } from "./watch-reads.ts";
import { cannotLoad, isConstant, notShown } from "./wording.ts";

const SUMMARY = ["used", "free", "usage", "freeShare"] as const;
const HINT = "Count kmem's free list between acquire(&kmem.lock) and release(&kmem.lock).";

export function judgeAtomicRead(survey: Survey, { guest }: GuestCheckContext): Verdict {
  const shown = SUMMARY.filter((name) => survey.runs[0].frame.figures[name]);
  if (shown.length === 0) return notShown(survey, "any figure of used or free memory to read under a lock", HINT);
  if (shown.every((name) => isConstant(survey, name))) {
    const message = `top's figures of used and free memory are the same at ${survey.runs.length} different loads, so they do not come from the free list.`;
    return { status: "fail", message, hint: HINT };
  }

  const reads = tryTwice(guest, (stage) => watchReads(stage, survey), survey);
  if (reads instanceof GuestFailure) return cannotLoad(reads.message);
  const verdicts = [
    ...(reads.links.reads.length > 0 ? [judgeWalk(guest, reads)] : []),
    ...reads.counters
      .filter((counter) => counter.reads.length > 0)
      .map((counter) => judgeCounter(guest, reads, counter)),
  ];
  return verdicts.find(({ status }) => status !== "pass") ?? verdicts[0] ?? judgeOtherSource(guest, reads, survey);
}

function judgeWalk(guest: Guest, reads: Reads): Verdict {
  const { allocatorLocks, heads, links } = reads;
  const isGuarded = ({ locks }: Access): boolean => locks.some((lock) => allocatorLocks.includes(lock));
  if (allocatorLocks.length === 0) {
    const message = `top walks the free list holding ${held(reads, links.reads[0])}, but no one lock is held whenever the allocator changes that list.`;
    return { status: heads.writes.every(({ atomic }) => atomic) ? "review" : "fail", message, hint: HINT };
  }
  const lock = reads.lockName(links.reads[0].locks.find((one) => allocatorLocks.includes(one)) ?? allocatorLocks[0]);
  const bare = [...links.reads, ...heads.reads].find((access) => !isGuarded(access));
  if (!bare && !reads.walkInterrupted) return { status: "pass", message: `top walks the free list holding ${lock}.` };

  const at = bare ?? links.reads[0];
  const part = links.reads.includes(at) ? "walks the free list" : "reads the head of the free list";
  const message = [
    bare
      ? `top ${part} in ${where(guest, at)}, holding ${held(reads, at)}.`
      : `top lets go of ${lock} in the middle of its walk of the free list, in ${where(guest, at)}.`,
    `kalloc and kfree change that list under ${lock}, so a frame can be handed out and overwritten while top stands on it.`,
  ];
  const hint = `Hold ${lock} from before you read the head until the walk has ended.`;
  return { status: "fail", message: message.join("\n"), hint, locations: locate(guest, at) };
}

/** One load of a word is atomic, so what matters is that no update can be lost. */
function judgeCounter(guest: Guest, reads: Reads, { writes, reads: [read] }: Place): Verdict {
  const name = guest.kernel.describe(read.address) ?? "a counter";
  const plain = writes.filter(({ atomic }) => !atomic);
  if (plain.length === 0) return { status: "pass", message: `top reads ${name}, which atomic instructions keep.` };
  const common = commonLocks(writes);
  const lock = common.find((one) => reads.allocatorLocks.includes(one)) ?? common.at(-1);
  if (lock !== undefined) {
    return { status: "pass", message: `top reads ${name}, which is kept under ${reads.lockName(lock)}.` };
  }

  const guard = reads.allocatorLocks[0];
  const bare = plain.find(({ locks }) => !locks.some((one) => reads.allocatorLocks.includes(one))) ?? plain[0];
  const message = [
    `top reads the counter ${name}, which ${where(guest, bare)} changes holding ${held(reads, bare)}.`,
    "No one lock is held at every change of it, so two updates can overlap and one be lost.",
  ];
  const hint = `Change it only while you hold ${guard === undefined ? "the allocator's lock" : reads.lockName(guard)}, together with the free list.`;
  return { status: "fail", message: message.join("\n"), hint, locations: locate(guest, bare) };
}

function judgeOtherSource(guest: Guest, reads: Reads, survey: Survey): Verdict {
  const [scan] = reads.table.reads;
  if (scan) {
    const name = guest.kernel.symbolAt(scan.address)?.name ?? "a table of frames";
    const lock = commonLocks(reads.table.reads).find((one) => reads.allocatorLocks.includes(one));
    if (lock !== undefined) {
      return { status: "pass", message: `top counts the frames in ${name} holding ${reads.lockName(lock)}.` };
    }
    const message = `top counts the frames in ${name} rather than on the free list, in ${where(guest, scan)}, holding ${held(reads, scan)}.`;
    return { status: scan.locks.length > 0 ? "review" : "fail", message, hint: HINT, locations: locate(guest, scan) };
  }
  const message = "top neither walks the free list nor reads a counter that the allocator keeps.";
  if (!followsFreeList(survey)) return { status: "fail", message, hint: HINT };
  return { status: "review", message: `${message} Yet its figures are true: see where they come from.` };
}

function held(reads: Reads, { locks }: Access): string {
  return locks.length === 0 ? "no lock" : `only ${locks.map(reads.lockName).join(" and ")}`;
}

function where(guest: Guest, { pc }: Access): string {
  return describeFrame(guest.kernel.locate(pc));
}

function locate(guest: Guest, { pc }: Access): Verdict["locations"] {
  return locationsOf([guest.kernel.locate(pc)]);
}
