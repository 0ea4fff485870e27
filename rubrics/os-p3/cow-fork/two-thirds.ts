/** The handout's own test: a process that holds two thirds of memory can fork. */
import { countFreeFrames, hex, PAGE_SIZE, RAM_BASE, Random } from "../../../harness/index.ts";
import { Finding, guestCheck } from "../finding.ts";
import { startParent } from "../sharing.ts";

const FORKS = 3;

export const twoThirds = guestCheck(({ guest, seed }) => {
  const random = new Random(seed, "two-thirds");
  const count = Math.ceil(((guest.memory.pool.end - RAM_BASE) * 2) / 3 / PAGE_SIZE) + random.between(0, 32);
  const held = `two thirds of memory (${count} pages)`;
  const parent = startParent(guest);
  const heap = parent.sbrk(count * PAGE_SIZE);
  if (heap < 0)
    throw new Finding(`sbrk refused a process ${held}, with ${countFreeFrames(guest)} frames free.`, {
      hint: "Check that every frame reaches the free list at boot: kfree is called on frames that were never allocated.",
    });
  const address = heap + 8 * random.between(0, PAGE_SIZE / 8 - 1);
  const words = { address, count, stride: PAGE_SIZE, first: random.word(), step: random.word() };
  parent.fill(words);

  for (let round = 1; round <= FORKS; round++) {
    const child = parent.tryFork();
    if (!child)
      throw new Finding(
        `A process holding ${held} called fork${round > 1 ? `, after ${round - 1} of its children had come and gone` : ""}. ` +
          `It should have got a child, and got -1, with ${countFreeFrames(guest)} frames free.`,
      );
    const wrong = child.verify(words);
    if (wrong)
      throw new Finding(
        `Child ${round} of a process holding ${held} read ${hex(wrong.found)} at ${hex(wrong.address)}, ` +
          `where its parent had stored ${hex(wrong.expected)}.`,
        { hint: round > 1 ? "A child that exits must not free frames that its parent still maps." : undefined },
      );
    child.exit();
  }
  return { status: "pass", message: `A process holding ${held} forked ${FORKS} times, and each child saw its data.` };
});
