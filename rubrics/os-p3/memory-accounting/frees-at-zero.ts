/** A frame is never on the free list while it is mapped, nor twice, and is back once its last mapping goes. */
import { PAGE_SIZE, type Puppet, Random } from "../../../harness/index.ts";
import { Ledger } from "../ledger.ts";
import { sharingCheck, startParent } from "../sharing.ts";

export const freesAtZero = sharingCheck(({ guest, seed }) => {
  const random = new Random(seed, "frees-at-zero");
  const ledger = new Ledger(guest);
  const pages = random.between(40, 56);
  const parent = ledger.follow(startParent(guest));
  const heap = parent.allocate(pages);
  ledger.audit("the parent grew its heap");

  let steps = 0;
  const step = (what: string, act: () => void): void => {
    act();
    ledger.audit(what);
    steps++;
  };
  const fork = (from: Puppet, name: string): Puppet => {
    const child = ledger.follow(from.fork(name));
    ledger.audit(`${from.name} forked`);
    return child;
  };
  const store = (writer: Puppet, firstPage: number): void =>
    step(`${writer.name} stored to pages that it got by fork or had shared`, () =>
      writer.fill({
        address: heap + firstPage * PAGE_SIZE,
        count: 8,
        stride: PAGE_SIZE,
        first: random.word(),
        step: 1n,
      }),
    );
  const shrink = (member: Puppet): void => step(`${member.name} shrank its heap`, () => member.sbrk(-8 * PAGE_SIZE));

  const child = fork(parent, "the child");
  const grandchild = fork(child, "the grandchild");
  for (const writer of [child, parent, grandchild]) store(writer, 0);
  for (const member of [grandchild, parent, child]) shrink(member);
  store(grandchild, 8);
  step("the grandchild exited", () => grandchild.exit());
  store(parent, 8);
  step("the child called exec", () => child.exec());
  step("the child exited", () => child.exit());
  store(parent, 16);

  const victim = fork(parent, "the second child");
  const orphan = fork(parent, "the third child");
  store(victim, 24);
  step("the second child was killed", () => parent.kill(victim));
  step("the parent exited before its child", () => parent.exit());
  step("the last process that mapped them exited", () => orphan.exit());
  return {
    status: "pass",
    message: `Through ${steps} stores, shrinks, execs, kills and exits, each frame was freed once, when its last mapping went.`,
  };
});
