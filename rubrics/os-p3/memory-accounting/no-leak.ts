/** The number of free frames comes back to where it was, after each kind of life that a process can have. */
import { findFreeFrames, PAGE_SIZE, type Puppet, Random } from "../../../harness/index.ts";
import { counted, Finding } from "../finding.ts";
import { refuseDamage } from "../ledger.ts";
import { sharingCheck, startParent } from "../sharing.ts";

interface Round {
  /** Completes "a process forked, ...". */
  what: string;
  hint: string;
  /** Has to end the child. `store` writes to half of the shared heap. */
  play(parent: Puppet, child: Puppet, store: (writer: Puppet) => void): void;
}

/** The plainest first, so that the first round that leaks names the cause. */
const ROUNDS: Round[] = [
  {
    what: "and its child exited",
    hint: "Each reference that fork adds has to be given up when a process ends.",
    play: (_, child) => child.exit(),
  },
  {
    what: "both stored to the shared pages, and the child exited",
    hint: "After a copy, give up the reference to the old frame. The new frame starts with a count of one.",
    play(parent, child, store) {
      store(child);
      store(parent);
      child.exit();
      store(parent);
    },
  },
  {
    what: "both shrank their heaps, and the child exited",
    hint: "A page that sbrk takes away has to give up its reference, shared or not.",
    play(parent, child) {
      for (const member of [child, parent]) member.sbrk(-8 * PAGE_SIZE);
      child.exit();
    },
  },
  {
    what: "and its child called exec and exited",
    hint: "exec has to release the old pages and the old page table.",
    play(_, child) {
      child.exec();
      child.exit();
    },
  },
  {
    what: "and killed its child",
    hint: "A killed process has to release all that an exiting one does.",
    play(parent, child, store) {
      store(child);
      parent.kill(child);
    },
  },
];

export const noLeak = sharingCheck(({ guest, seed }) => {
  const random = new Random(seed, "no-leak");
  const pages = random.between(16, 24);
  const founder = startParent(guest);
  founder.name = "the test process";
  const play = (round: Round): void => {
    const parent = founder.fork("the parent");
    const address = parent.allocate(pages);
    const words = { address, count: pages >> 1, stride: PAGE_SIZE, first: random.word(), step: 1n };
    round.play(parent, parent.fork(), (writer) => writer.fill(words));
    parent.exit();
  };
  const measure = (round: Round): { free: number; slack: number } => {
    const list = findFreeFrames(guest);
    refuseDamage(list, `a process forked, ${round.what}`);
    return { free: list.frames.length, slack: list.slack };
  };

  for (const round of ROUNDS) {
    // What a kernel allocates once, on first use, is no leak.
    play(round);
    const { free: before, slack } = measure(round);
    for (let repeat = 0; repeat < 2 + 2 * slack; repeat++) play(round);
    const { free: after } = measure(round);
    if (Math.abs(before - after) <= slack) continue;
    throw new Finding(
      `A process forked, ${round.what}; then it exited too. After ${2 + 2 * slack} such rounds, ` +
        `${counted(after, "frame")} are free, where ${before} were before.`,
      { hint: after < before ? round.hint : "More is free than before, so frames were freed that are still in use." },
    );
  }
  return {
    status: "pass",
    message: "The free count returned to its start after rounds of fork, store, shrink, exec, kill and exit.",
  };
});
