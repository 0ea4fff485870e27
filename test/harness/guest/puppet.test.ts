import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { countFreeFrames, Order, PAGE_SIZE, SYSCALL } from "../../../harness/guest/index.ts";
import { boot, buildTroubled, failureOf } from "./troubled-kernel.ts";

const built = await buildTroubled();

describe.each([1, 3])("on %i harts", (harts) => {
  const guest = boot(built, { harts });
  beforeEach(() => guest.reset({}));
  afterAll(() => guest.dispose());

  test("a puppet stores and loads what it is told, and names the first word that differs", () => {
    const puppet = guest.startPuppet();
    const words = { address: puppet.allocate(3) + 8, count: 3, stride: PAGE_SIZE, first: 2n ** 64n - 1n, step: 2n };
    puppet.fill(words);
    expect(puppet.verify(words)).toBeUndefined();
    puppet.store(words.address + PAGE_SIZE, 0x1122n);
    expect(puppet.verify(words)).toEqual({ address: words.address + PAGE_SIZE, expected: 1n, found: 0x1122n });
    expect([...guest.memory.read(puppet.process, words.address + PAGE_SIZE, 3)]).toEqual([0x22, 0x11, 0]);
  });

  test("it touches no memory of its own accord", () => {
    const puppet = guest.startPuppet();
    const contents = () =>
      guest.memory
        .addressSpace(puppet.process)
        .pages.map(({ address }) => Buffer.from(guest.memory.read(puppet.process, address, PAGE_SIZE)).toString("hex"));
    const before = contents();
    puppet.fork().exit();
    guest.runFor(0.3);
    expect(contents()).toEqual(before);
  });

  test("a family's frames leave the free list and come back", () => {
    const start = countFreeFrames(guest);
    const parent = guest.startPuppet({ background: true });
    parent.allocate(10);
    const [child, victim] = [parent.fork(), parent.fork()];
    expect(child.call(SYSCALL.getpid)).toBe(child.process.pid);
    const { pages, tables } = guest.memory.addressSpace(child.process);
    // The topmost page is the kernel's own.
    expect(start - countFreeFrames(guest)).toBe(3 * (pages.length - 1 + tables.length));
    child.exec();
    parent.kill(victim);
    parent.exit();
    child.exit(5);
    expect([victim.process.end, child.process.end]).toEqual([{ kind: "killed" }, { kind: "exit", status: 5 }]);
    expect(countFreeFrames(guest)).toBe(start);
  });

  test("a death is told from a hang", () => {
    const parent = guest.startPuppet();
    expect(parent.fork().outlives(Order.store(2 ** 30, 1n))).toBe(false);
    expect(failureOf(() => parent.fork().store(2 ** 30, 1n)).message).toBe(
      "The kernel killed the child during a store to 0x40000000, after a store page fault (cause 15) at 0x40000000.",
    );
    const deadlock = -"d".charCodeAt(0);
    expect(failureOf(() => parent.fork().call(SYSCALL.sleep, deadlock))).toMatchObject({
      kind: "hang",
      message: expect.stringMatching(/the child to get past a call of sleep[\s\S]*waits for the lock door\.guard/),
    });
  });

  test("a crash says which order led to it", () => {
    const failure = failureOf(() => guest.startPuppet().fork().call(SYSCALL.sleep, -"p".charCodeAt(0)));
    expect(failure.message).toMatch(/^During a call of sleep by the child:\nThe kernel panicked/);
  });
});

test("an allocator whose list cannot be read is measured by taking all memory", async () => {
  const scramble = (text) =>
    text
      .replace("frame->next = kmem.freelist", "frame->next = (void *)~(u64)kmem.freelist")
      .replace("kmem.freelist = frame->next", "kmem.freelist = (void *)~(u64)frame->next");
  const plain = boot(built);
  const listed = countFreeFrames(plain);
  plain.dispose();
  const guest = boot(await buildTroubled({ "kernel/kalloc.c": scramble }));
  expect(guest.memory.freeListHeads).toEqual([]);
  expect(listed - countFreeFrames(guest)).toBeOneOf([0, 1, 2]);
  guest.dispose();
});

test("the free list is found under any name, with its link anywhere near the frame's start", async () => {
  const rename = (text) => text.replaceAll("kmem", "spare").replace("  struct free_frame *next;", "  u64 tag;\n$&");
  const guest = boot(await buildTroubled({ "kernel/kalloc.c": rename }));
  expect(guest.memory.freeListHeads.map((head) => guest.kernel.describe(head))).toEqual(["spare.freelist"]);
  expect(guest.memory.freeList().frames.length).toBeGreaterThan(32_000);
  guest.dispose();
});
