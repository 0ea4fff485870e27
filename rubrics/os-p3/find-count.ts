/**
 * Finds where the kernel counts one frame's references, by how the memory changes: it is the byte that rises by the
 * same amount whenever a process that maps the frame forks, and stays still when any other does.
 */
import { type Guest, PAGE_SIZE, type Puppet, physicalBytes, RAM_BASE } from "../../harness/index.ts";
import { startParent } from "./sharing.ts";

export interface CountedFrame {
  parent: Puppet;
  /** The parent's other descendants. All map the frame. */
  sharers: Puppet[];
  /** Of the frame's page, which is the last of their heaps. */
  address: number;
  frame: number;
  /** Physical addresses of the count's lowest byte: usually one, and none where the kernel keeps no count. */
  counts: number[];
}

export function findCount(guest: Guest): CountedFrame {
  const parent = startParent(guest);
  const stranger = parent.fork("an earlier child");
  const address = parent.allocate(1);
  const frame = guest.memory.page(parent.process, address)?.frame ?? 0;
  // A kernel may set up a frame's count only when it is first shared.
  const sharers = [parent.fork()];

  const before = copyUsedFrames(guest);
  sharers.push(parent.fork());
  let suspects = changedBytes(guest, before);
  const narrow = (rises: boolean, act: () => void): void => {
    act();
    for (const suspect of suspects) suspect.value = (suspect.value + (rises ? suspect.rise : 0)) & 0xff;
    suspects = suspects.filter(({ at, value }) => guest.machine.ram.getUint8(at - RAM_BASE) === value);
  };
  narrow(true, () => sharers.push(parent.fork()));
  narrow(false, () => stranger.fork().exit());
  narrow(true, () => sharers.push(sharers[0].fork("the grandchild")));
  narrow(false, () => stranger.fork());
  narrow(true, () => sharers.push(parent.fork()));
  narrow(true, () => sharers.push(parent.fork()));
  return { parent, sharers, address, frame, counts: suspects.map(({ at }) => at) };
}

/** Other bytes, such as those on a stack, may follow the forks by chance. The count also falls back when a sharer exits. */
export function likeliestCount(guest: Guest): number | undefined {
  const { parent, counts } = findCount(guest);
  const read = (): number[] => counts.map((at) => guest.machine.ram.getUint8(at - RAM_BASE));
  const before = read();
  const child = parent.fork();
  const during = read();
  child.exit();
  const after = read();
  return counts.find((_, index) => during[index] !== before[index] && after[index] === before[index]) ?? counts[0];
}

/** By their addresses. The counts may be in the kernel's data, past its end, or in frames that it has allocated. */
function copyUsedFrames({ machine: { ram }, memory }: Guest): Map<number, Buffer> {
  const free = new Set(memory.freeList()?.frames);
  const copies = new Map<number, Buffer>();
  let last: Buffer = Buffer.alloc(0);
  for (let frame = RAM_BASE; frame < RAM_BASE + ram.byteLength; frame += PAGE_SIZE) {
    if (free.has(frame)) continue;
    const bytes = physicalBytes(ram, frame, PAGE_SIZE);
    // Without a free list, most frames are alike, and share one copy.
    if (!last.equals(bytes)) last = Buffer.from(bytes);
    copies.set(frame, last);
  }
  return copies;
}

function changedBytes(guest: Guest, before: Map<number, Buffer>): { at: number; value: number; rise: number }[] {
  return [...before].flatMap(([frame, old]) => {
    const now = physicalBytes(guest.machine.ram, frame, PAGE_SIZE);
    if (old.equals(now)) return [];
    const offsets = [...old.keys()].filter((offset) => old[offset] !== now[offset]);
    return offsets.map((offset) => ({ at: frame + offset, value: now[offset], rise: now[offset] - old[offset] }));
  });
}
