/** A store copies one page and keeps its contents, and three generations stay apart, whoever writes or exits first. */
import { type Guest, PAGE_SIZE, type PagesEvidence, type Puppet, Random } from "../../../harness/index.ts";
import { Family } from "../family.ts";
import { sharingCheck, startParent } from "../sharing.ts";

const HEAP_PAGES = 6;
/** The heap ends this far into one more page. */
const TAIL_BYTES = 200;

/** By their place in parent, child, grandchild. */
const WRITING_ORDERS = [
  [1, 0, 2],
  [0, 2, 1],
  [2, 1, 0],
];

export const copyOnWrite = sharingCheck(({ guest, seed }) => {
  const random = new Random(seed, "copy-on-write");
  const pictures = [0, 1, 2].map((firstToExit) => runFamily(guest, random, firstToExit));
  return {
    status: "pass",
    message:
      "Each store copied its page alone and kept the contents. Parent, child and grandchild stayed apart, " +
      "whoever wrote or exited first.",
    evidence: pictures.slice(0, 1),
  };
});

/** Returns the picture of its first store. */
function runFamily(guest: Guest, random: Random, firstToExit: number): PagesEvidence {
  // A shell that has forked may not get its next line from a faulty copyout, which is not this check's matter.
  guest.reset();
  const parent = startParent(guest);
  const heap = parent.sbrk(HEAP_PAGES * PAGE_SIZE + TAIL_BYTES);
  const count = (HEAP_PAGES * PAGE_SIZE + TAIL_BYTES) / 8;
  parent.fill({ address: heap, count, stride: 8, first: random.word(), step: 0n });
  const page = (index: number): number => heap + index * PAGE_SIZE;
  const inPage = (index: number): number => page(index) + 8 * random.between(1, PAGE_SIZE / 8 - 2);
  // No two pages are alike, so a copy of the wrong one shows.
  parent.fill({ address: inPage(0), count: HEAP_PAGES, stride: PAGE_SIZE, first: random.word(), step: 1n });
  const family = new Family(guest, parent, [0, 1, 2, 3].map(page));
  const store = (writer: Puppet, address: number): void => family.store(writer, address, random.word());

  const order = WRITING_ORDERS[firstToExit];
  const child = family.fork(parent, "the child");
  store(order[0] === 0 ? parent : child, inPage(0));
  const { picture } = family;
  const members = [parent, child, family.fork(child, "the grandchild")];
  // Page 0 has been copied and shared anew; page 1 has been shared twice over.
  for (const writer of order.map((index) => members[index]))
    for (const address of [inPage(0), inPage(1), writer.places.stack - 64]) store(writer, address);
  store(members[order[0]], page(2));
  store(members[order[0]], page(4) - 8);
  store(members[order[1]], page(HEAP_PAGES) + TAIL_BYTES - 8);

  const [second, last] = members.filter((_, index) => index !== firstToExit);
  family.exit(members[firstToExit]);
  store(second, inPage(4));
  family.exit(second);
  for (const index of [4, 5]) store(last, inPage(index));
  family.exit(last);
  return picture;
}
