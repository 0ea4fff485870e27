/** A store that no copy can mend kills the process that made it, and nothing else. */
import {
  type Guest,
  GuestFailure,
  hex,
  MAXVA,
  Order,
  PAGE_SIZE,
  PTE,
  type Puppet,
  pageOf,
  RAM_BASE,
  Random,
  type SourceLocation,
} from "../../../harness/index.ts";
import { isStepsFailure } from "../deadlock.ts";
import { sharingCheck, startParent } from "../sharing.ts";

interface Kind {
  name: string;
  hint: string;
  /** None where the kernel has no such place. */
  addresses(guest: Guest, parent: Puppet, random: Random): (number | bigint)[];
}

const KINDS: Kind[] = [
  {
    name: "an unmapped address",
    hint: "A page may have no entry, or an entry without PTE_V.",
    // Beside the heap, the last level of the page table exists; further up, it does not.
    addresses: (_, parent, random) => [
      parent.sbrk(0) + random.between(1, 8) * PAGE_SIZE,
      2 ** 30 + random.between(0, 511) * PAGE_SIZE,
      RAM_BASE,
    ],
  },
  {
    name: "MAXVA and above",
    hint: "Compare the address with MAXVA before walking the page table.",
    addresses: (_, __, random) => [MAXVA, MAXVA << BigInt(random.between(1, 25)), 2n ** 64n - 8n],
  },
  {
    name: "the stack guard",
    hint: "The guard page has no PTE_U, and must stay out of reach.",
    addresses(guest, parent) {
      let address = pageOf(parent.places.stack - 1);
      while (address >= 0 && (guest.memory.page(parent.process, address)?.flags ?? 0) & PTE.U) address -= PAGE_SIZE;
      return address < 0 ? [] : [address + PAGE_SIZE - 8];
    },
  },
  {
    name: "text",
    hint: "Only a page that was writable before fork may become copy-on-write.",
    addresses: (guest, { process, places: { spareText } }) =>
      (guest.memory.page(process, spareText)?.flags ?? 0) & PTE.W ? [] : [spareText],
  },
];

export const badFaults = sharingCheck(({ guest, seed }) => {
  const random = new Random(seed, "bad-faults");
  const passed: Kind[] = [];
  const failed: { kind: Kind; message: string; locations: SourceLocation[] }[] = [];
  for (const kind of KINDS) {
    // A new parent each time: one that has forked has lost PTE_W everywhere, and no longer shows what exec protects.
    guest.reset();
    const parent = startParent(guest);
    parent.allocate(2);
    const addresses = kind.addresses(guest, parent, random);
    try {
      for (const address of addresses) storeAndDie(parent, address, random.word());
      if (addresses.length > 0) passed.push(kind);
    } catch (error) {
      if (!isStepsFailure(error)) throw error;
      failed.push({ kind, message: error.message, locations: error.locations });
    }
  }

  const good = `A store killed that process alone at: ${passed.map(({ name }) => name).join("; ")}.`;
  if (failed.length === 0) return { status: "pass", message: good };
  const problems = failed.map(
    ({ kind, message }) => `A store to ${kind.name} should kill that process alone.\n${message}`,
  );
  const details = {
    message: [...problems, ...(passed.length > 0 ? [good] : [])].join("\n"),
    hint: failed.map(({ kind }) => kind.hint).join(" "),
    locations: failed.flatMap(({ locations }) => locations),
  };
  if (passed.length === 0) return { status: "fail", ...details };
  return { status: "partial", credit: passed.length / (passed.length + failed.length), ...details };
});

function storeAndDie(parent: Puppet, address: number | bigint, value: bigint): void {
  const child = parent.fork();
  if (child.outlives(Order.store(address, value)))
    throw new GuestFailure("process", `The child stored to ${hex(address)} and went on running.`);
  // The parent still takes orders, so it has not been killed along with the child.
  parent.sbrk(0);
}
