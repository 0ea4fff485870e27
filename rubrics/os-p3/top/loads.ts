/** The states of memory that `top` is asked about. Their sizes come from the seed, so no constant can match them. */
import { type Guest, GuestFailure, PAGE_SIZE, type Puppet, Random } from "../../../harness/index.ts";
import type { Stage } from "./stage.ts";

export interface Load {
  /** Completes "Ran top while ...". */
  title: string;
  /** Brings a guest from its first prompt to this state. Returns the pids of forked children. */
  apply(stage: Stage): number[];
}

export const IDLE: Load = { title: "the system was idle", apply: () => [] };

/** `plain` is for a kernel whose `fork` cannot bear `forked`. */
export function chooseLoads(guest: Guest, seed: number): { heavy: Load; forked: Load; plain: Load } {
  const random = new Random(seed, "top");
  const { start, end } = guest.memory.pool;
  const frames = (end - start) / PAGE_SIZE;
  const share = (low: number, high: number): number =>
    random.between(Math.round((frames * low) / 100), Math.round((frames * high) / 100));
  const mib = (pages: number): string => `${((pages * PAGE_SIZE) / 2 ** 20).toFixed(1)} MiB`;

  // Above 41 MiB, a hundred times the bytes overflows 32 bits. Well below a half, used and free cannot be confused.
  const [large, small] = [share(33, 37), share(3, 6)];
  // An eager fork has room for three copies.
  const [shared, extra] = [share(8, 13), share(3, 5)];
  return {
    heavy: {
      title: `two processes held ${mib(large)} and ${mib(small)}`,
      apply: (stage) => holdEach(stage, [large, small]),
    },
    plain: { title: `one process held ${mib(shared)}`, apply: (stage) => holdEach(stage, [shared]) },
    forked: {
      title: `a process of ${mib(shared)} had two forked children, one with ${mib(extra)} more`,
      apply(stage) {
        const parent = hold(stage, shared);
        // A child that comes and goes upsets a counter that takes every kfree for a freed frame.
        parent.fork().exit();
        const children = [parent.fork(), parent.fork()];
        children[1].allocate(extra);
        for (const puppet of [...children, parent]) puppet.rest();
        return children.flatMap(({ process }) => process.pid ?? []);
      },
    },
  };
}

function hold(stage: Stage, pages: number): Puppet {
  const puppet = stage.spawn();
  const address = puppet.sbrk(pages * PAGE_SIZE);
  if (address < 0) throw new GuestFailure("process", `sbrk refused ${pages} pages to ${puppet.name}.`);
  // Stores take time, and only a lazy sbrk needs them.
  if (!stage.guest.memory.page(puppet.process, address + (pages - 1) * PAGE_SIZE)) {
    puppet.fill({ address, count: pages, stride: PAGE_SIZE, first: 1n, step: 0n });
  }
  return puppet;
}

function holdEach(stage: Stage, sizes: number[]): number[] {
  for (const pages of sizes) hold(stage, pages).rest();
  return [];
}
