/** The kernel's own stores into a process raise no fault, so they have to look for shared pages themselves. */
import { type Guest, hex, Order, PAGE_SIZE, PTE, type Puppet, Random, SYSCALL } from "../../../harness/index.ts";
import { capital, Finding } from "../finding.ts";
import { drawPages } from "../picture.ts";
import { sharingCheck, startParent } from "../sharing.ts";

/** Less than a disk block, so that a file's bytes arrive in one copy. */
const LENGTH = 200;

export const copyout = sharingCheck(({ guest, seed }) => {
  const random = new Random(seed, "copyout");
  const parent = startParent(guest);
  const heap = parent.allocate(5);
  const expected = readOwnFile(guest, parent, heap, LENGTH).bytes;
  parent.fill({ address: heap + PAGE_SIZE, count: PAGE_SIZE / 2, stride: 8, first: random.word(), step: 1n });
  const child = parent.fork();

  for (const [index, [reader, other]] of [
    [child, parent],
    [parent, child],
  ].entries()) {
    const pages = [1, 2].map((page) => heap + (page + 2 * index) * PAGE_SIZE);
    const address = pages[1] - random.between(8, LENGTH - 8);
    const before = bytesOf(guest, other, address, LENGTH);
    const moments = [drawPages(guest, "after fork", [parent, child], pages)];
    const { result, bytes } = readOwnFile(guest, reader, address, LENGTH);
    moments.push(drawPages(guest, `after ${reader.name} reads into ${hex(address)}`, [parent, child], pages));
    const details = { evidence: [{ kind: "pages" as const, moments }] };
    const done = `${capital(reader.name)} called read with a buffer at ${hex(address)}, across two shared pages`;
    if (!bytesOf(guest, other, address, LENGTH).equals(before))
      throw new Finding(`${done}, and the data appeared in the memory of ${other.name}.`, details);
    if (result !== LENGTH)
      throw new Finding(`${done}. It should have returned ${LENGTH}, and returned ${result}.`, details);
    if (!bytes.equals(expected))
      throw new Finding(`${done}. It succeeded, but the data did not arrive there.`, details);
  }
  return {
    status: "pass",
    message: "read into shared pages gave the reader its own copies, and left the other process alone.",
  };
});

export const waitStatus = sharingCheck(({ guest, seed }) => {
  const status = new Random(seed, "wait-status").between(2, 120);
  const parent = startParent(guest);
  const address = parent.allocate(1) + 64;
  parent.fork("the other child");
  const child = parent.fork();
  child.leave(status);
  const result = parent.call(SYSCALL.wait, address) | 0;
  const done = `The child exited with status ${status}, and the parent called wait with a pointer into a shared page`;
  if (result !== child.process.pid)
    throw new Finding(`${done}. It should have returned the pid ${child.process.pid}, and returned ${result}.`);
  const stored = bytesOf(guest, parent, address, 4).readInt32LE();
  if (stored !== status) throw new Finding(`${done}. It found the status ${stored} there.`);
  return { status: "pass", message: `${done}, where it found that status.` };
});

export const readIntoText = sharingCheck(({ guest }) => {
  // In a process of its own, since the attempt may be fatal or may succeed.
  const loner = startParent(guest);
  loner.name = "a process that has not forked";
  const { spareText } = loner.places;
  const isProtected = !((guest.memory.page(loner.process, spareText)?.flags ?? 0) & PTE.W);
  const original = bytesOf(guest, loner, spareText, 16);
  const overwritesText = (reader: Puppet): boolean =>
    reader.outlives(Order.call(SYSCALL.read, openOwnFile(reader), spareText, original.length)) &&
    !bytesOf(guest, reader, spareText, original.length).equals(original);
  const isUnchecked = overwritesText(loner);

  guest.reset();
  const parent = startParent(guest);
  const childWrote = overwritesText(parent.fork());
  const done = "The child called read with a buffer in its own text";
  if (!bytesOf(guest, parent, spareText, original.length).equals(original)) {
    const origin = "\ncopyout does not ask for PTE_W even without a fork, which may come from the starter tree.";
    throw new Finding(`${done}, and overwrote its parent's text.${isProtected && isUnchecked ? origin : ""}`);
  }
  if (childWrote && !isUnchecked)
    throw new Finding(`${done} and overwrote it, which a process that has not forked cannot do.`);
  return { status: "pass", message: `${done}, and its parent's text stayed as it was.` };
});

function openOwnFile(puppet: Puppet): number {
  return puppet.call(SYSCALL.open, puppet.places.name, 0);
}

function readOwnFile(guest: Guest, reader: Puppet, address: number, length: number): { result: number; bytes: Buffer } {
  const result = reader.call(SYSCALL.read, openOwnFile(reader), address, length) | 0;
  return { result, bytes: bytesOf(guest, reader, address, length) };
}

/** Zeros where nothing is mapped. */
function bytesOf(guest: Guest, { process }: Puppet, address: number, length: number): Buffer {
  return Buffer.from(guest.memory.read(process, address, length) ?? new Uint8Array(length));
}
