/** A copy that finds no free frame kills the faulting process, and the kernel lives. */
import {
  countFreeFrames,
  type Guest,
  hex,
  Order,
  PAGE_SIZE,
  type Puppet,
  Random,
  SYSCALL,
} from "../../../harness/index.ts";
import { isStepsFailure } from "../deadlock.ts";
import { Finding } from "../finding.ts";
import { sharingCheck, startParent } from "../sharing.ts";

const SHARED_PAGES = 256;
/** Left free, so that the first copies succeed and it is a copy, not `sbrk`, that runs out. */
const SPARE_FRAMES = 24;

export const outOfMemory = sharingCheck(({ guest, seed }) => {
  const random = new Random(seed, "out-of-memory");
  const parent = startParent(guest);
  const address = parent.allocate(SHARED_PAGES) + 8;
  const words = { address, count: SHARED_PAGES, stride: PAGE_SIZE, first: random.word(), step: 1n };
  parent.fill(words);
  const child = parent.fork();
  const caller = parent.fork("the second child");
  const ballast = takeFreeFrames(guest, parent);

  const done = `With memory all but full, the child stored to ${SHARED_PAGES} shared pages`;
  const lived = child.outlives(Order.fill({ ...words, first: random.word() }));
  const wrong = parent.verify(words);
  if (wrong)
    throw new Finding(
      `${done}. It should have been killed, but its store reached the parent: ` +
        `${hex(wrong.address)} holds ${hex(wrong.found)} and not ${hex(wrong.expected)}.`,
    );
  if (lived) {
    const isCopied = (index: number): boolean =>
      new Set([parent, child].map(({ process }) => guest.memory.page(process, address + index * PAGE_SIZE)?.frame))
        .size > 1;
    if (isCopied(SHARED_PAGES - 1))
      return {
        status: "review",
        message: `${done}, and the kernel found a frame for each. Memory could not be made to run out.`,
      };
    throw new Finding(`${done}. It should have been killed, but it went on without its copies.`);
  }

  if (kernelWritesTo(caller, address + PAGE_SIZE / 2)) {
    parent.sbrk(-ballast * PAGE_SIZE);
    parent.fork("a later child").exit();
  }
  return { status: "pass", message: `${done} and was killed. The kernel lived, and the parent kept its data.` };
});

/**
 * A kernel that copies a shared page before it writes there itself can run out of frames too. The call may then fail,
 * or kill the caller, but the kernel has to live. False when it cannot write to such a page at all, which the handout
 * does not ask for.
 */
function kernelWritesTo(caller: Puppet, address: number): boolean {
  const writesTo = (page: number): boolean => caller.outlives(Order.call(SYSCALL.fstat, 0, address + page * PAGE_SIZE));
  try {
    if (!writesTo(0)) return true;
  } catch (error) {
    if (isStepsFailure(error)) return false;
    throw error;
  }
  try {
    for (let page = 1; page < 3 * SPARE_FRAMES && writesTo(page); page++);
  } catch (error) {
    if (!isStepsFailure(error)) throw error;
    throw new Finding(`With no frame free, a system call had to write to a shared page.\n${error.message}`, {
      hint: "When kalloc returns 0 in copyout, make the call fail.",
      locations: error.locations,
    });
  }
  return true;
}

/** Returns how many pages the taker has grown by. */
function takeFreeFrames(guest: Guest, taker: Puppet): number {
  const free = countFreeFrames(guest);
  const wanted = free - Math.ceil(free / 512) - SPARE_FRAMES;
  let taken = 0;
  // A kernel may refuse one large request and grant smaller ones.
  for (let step = wanted; step >= 1 && taken < wanted; ) {
    step = Math.min(step, wanted - taken);
    const address = taker.sbrk(step * PAGE_SIZE);
    if (address < 0) step = Math.floor(step / 8);
    else {
      taker.fill({ address, count: step, stride: PAGE_SIZE, first: 1n, step: 0n });
      taken += step;
    }
  }
  return taken;
}
