/** One fork, looked at from both sides. It is the evidence that fork shares frames at all. */
import {
  countFreeFrames,
  type Guest,
  type GuestCheck,
  type GuestCheckContext,
  MAXVA,
  PAGE_SIZE,
  type Page,
  type PagesEvidence,
  PTE,
  type Puppet,
  Random,
  type Verdict,
} from "../../harness/index.ts";
import { despiteDeadlock } from "./deadlock.ts";
import { guestCheck } from "./finding.ts";
import { drawPages } from "./picture.ts";

/** One page of the parent, before and after the fork, and the child's at the same address. */
export interface ForkedPage {
  before: Page;
  parent?: Page;
  child?: Page;
  /** Such as "heap". */
  kind: string;
}

export interface Fork {
  /** The heap first. */
  pages: ForkedPage[];
  /** A heap page that no instruction has touched. Absent where the kernel maps pages on demand. */
  untouched?: ForkedPage;
  /** What the fork took from the free list, less the child's page tables. */
  framesTaken: number;
  picture: PagesEvidence;
}

export function startParent(guest: Guest): Puppet {
  // In the background, so that the shell is free to measure an allocator that keeps no list.
  const parent = guest.startPuppet({ background: true });
  parent.name = "the parent";
  return parent;
}

/** The program's own pages: not the guard, nor those that a kernel maps at the top of every address space. */
export function userPages(guest: Guest, puppet: Puppet): Page[] {
  const { pages } = guest.memory.addressSpace(puppet.process);
  return pages.filter((page) => page.flags & PTE.U && page.address < MAXVA / 2n);
}

export function observeFork(context: GuestCheckContext): Fork {
  return despiteDeadlock(context, () => forkOnce(context));
}

function forkOnce({ guest, seed }: GuestCheckContext): Fork {
  const parent = startParent(guest);
  const heap = parent.allocate(new Random(seed, "fork").between(560, 640));
  const untouchedAddress = parent.sbrk(PAGE_SIZE);
  const before = userPages(guest, parent);
  const shown = [...before.filter((page) => page.address < heap).slice(-3), ...before.slice(-2)];
  const addresses = shown.map((page) => page.address);
  const first = drawPages(guest, "before fork", [parent], addresses);
  const free = countFreeFrames(guest);
  const child = parent.fork();
  const framesTaken = free - countFreeFrames(guest) - guest.memory.addressSpace(child.process).tables.length;

  const kindOf = ({ address }: Page): string => {
    if (address >= heap) return "heap";
    return parent.places.stack > address && parent.places.stack <= address + PAGE_SIZE ? "stack" : "program";
  };
  const pages = before
    .map((page) => ({
      before: page,
      parent: guest.memory.page(parent.process, page.address),
      child: guest.memory.page(child.process, page.address),
      kind: kindOf(page),
    }))
    .sort((a, b) => Number(b.kind === "heap") - Number(a.kind === "heap"));
  return {
    pages,
    untouched: pages.find((page) => page.before.address === untouchedAddress),
    framesTaken,
    picture: { kind: "pages", moments: [first, drawPages(guest, "after fork", [parent, child], addresses)] },
  };
}

export function isShared({ parent, child }: ForkedPage): boolean {
  return parent !== undefined && parent.frame === child?.frame;
}

/** For a check that a fork which copies everything would pass as well. */
export function sharingCheck(run: (context: GuestCheckContext) => Verdict): GuestCheck {
  return {
    kind: "guest",
    run(context) {
      const { pages } = context.shared(observeFork);
      if (pages.some((page) => page.kind === "heap" && isShared(page))) return guestCheck(run).run(context);
      return {
        status: "skipped",
        message: "This cannot be measured until fork shares frames: the child maps none of its parent's heap frames.",
        hint: "Begin with cow-fork/shares-frames.",
      };
    },
  };
}
