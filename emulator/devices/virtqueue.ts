/**
 * The device's side of a split virtqueue (virtio 1.1, section 2.6).
 *
 * All of it lies in the guest's memory and none of it is trusted: whatever breaks the rules is a `QueueFault`.
 */
import type { DirectMemory } from "./device.ts";

export const MAX_QUEUE_SIZE = 1024;

const Descriptor = { ADDRESS: 0, LENGTH: 8, FLAGS: 12, NEXT: 14, SIZE: 16 } as const;
const DescriptorFlag = { NEXT: 1, WRITE: 2, INDIRECT: 4 } as const;
const Ring = { FLAGS: 0, INDEX: 2, ENTRIES: 4 } as const;
const AVAILABLE_ENTRY_SIZE = 2;
const USED_ENTRY_SIZE = 8;
const NO_INTERRUPT = 1;
const INDEX_MASK = 0xffff;

export class QueueFault extends Error {}

export interface QueueState {
  size: number;
  descriptors: number;
  available: number;
  used: number;
  /** How many chains have been taken, and so used, modulo 2^16. */
  taken: number;
}

/** Wholly inside RAM. */
export interface Span {
  address: number;
  length: number;
}

export interface Chain {
  head: number;
  readable: Span[];
  writable: Span[];
}

/** Where the legacy interface puts the two rings of a queue whose descriptors start at `descriptors`. */
export function legacyRings(descriptors: number, size: number, alignment: number): { available: number; used: number } {
  const available = descriptors + size * Descriptor.SIZE;
  const end = available + Ring.ENTRIES + size * AVAILABLE_ENTRY_SIZE;
  return { available, used: Math.ceil(end / alignment) * alignment };
}

export function lengthOf(spans: readonly Span[]): number {
  return spans.reduce((sum, span) => sum + span.length, 0);
}

export class Virtqueue {
  /** `state` is advanced in place. */
  constructor(
    private readonly memory: DirectMemory,
    private readonly state: QueueState,
  ) {}

  /** How many chains the driver has offered that are not yet used. */
  offered(): number {
    const count = (this.readShort(this.state.available + Ring.INDEX) - this.state.taken) & INDEX_MASK;
    if (count > this.state.size) throw new QueueFault("more chains are offered than the queue holds");
    return count;
  }

  wantsInterrupt(): boolean {
    return (this.readShort(this.state.available + Ring.FLAGS) & NO_INTERRUPT) === 0;
  }

  /** The oldest chain on offer. It stays so until `use`. */
  peek(): Chain {
    const { available, descriptors, size, taken } = this.state;
    const head = this.readShort(available + Ring.ENTRIES + (taken % size) * AVAILABLE_ENTRY_SIZE);
    if (head >= size) throw new QueueFault("a chain starts outside the table");
    const chain: Chain = { head, readable: [], writable: [] };
    const table = this.walk(chain, descriptors, size, head);
    if (!table) return chain;
    if (table.length % Descriptor.SIZE !== 0) throw new QueueFault("an indirect table has a partial descriptor");
    if (this.walk(chain, table.address, table.length / Descriptor.SIZE, 0))
      throw new QueueFault("indirect tables nest");
    return chain;
  }

  /** Hands a chain back, saying how many bytes were written to it. */
  use(chain: Chain, written: number): void {
    const { state } = this;
    const entry = Uint32Array.of(chain.head, written);
    this.put(state.used + Ring.ENTRIES + (state.taken % state.size) * USED_ENTRY_SIZE, new Uint8Array(entry.buffer));
    state.taken = (state.taken + 1) & INDEX_MASK;
    this.put(state.used + Ring.INDEX, Uint8Array.of(state.taken & 0xff, state.taken >> 8));
  }

  /** Copies `length` bytes out of the spans, taken as one run, starting `from` bytes in. */
  gather(spans: readonly Span[], from: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    for (const part of parts(spans, from, length)) bytes.set(this.bytes(part.address, part.length), part.at);
    return bytes;
  }

  scatter(spans: readonly Span[], from: number, bytes: Uint8Array): void {
    for (const part of parts(spans, from, bytes.length)) {
      this.put(part.address, bytes.subarray(part.at, part.at + part.length));
    }
  }

  /** Adds a table's buffers to the chain. Gives the indirect table that it ends in, if any. */
  private walk({ readable, writable }: Chain, table: number, entries: number, start: number): Span | undefined {
    for (let index = start, steps = 0; ; steps++) {
      if (index >= entries) throw new QueueFault("a chain leaves its table");
      if (steps >= Math.min(entries, MAX_QUEUE_SIZE)) throw new QueueFault("a chain loops");
      const descriptor = this.view(table + index * Descriptor.SIZE, Descriptor.SIZE);
      const flags = descriptor.getUint16(Descriptor.FLAGS, true);
      if (flags & DescriptorFlag.INDIRECT) return this.spanOf(descriptor);
      if (flags & DescriptorFlag.WRITE) writable.push(this.spanOf(descriptor));
      else if (writable.length === 0) readable.push(this.spanOf(descriptor));
      else throw new QueueFault("a readable buffer follows a writable one");
      if (!(flags & DescriptorFlag.NEXT)) return undefined;
      index = descriptor.getUint16(Descriptor.NEXT, true);
    }
  }

  private spanOf(descriptor: DataView): Span {
    const address = Number(descriptor.getBigUint64(Descriptor.ADDRESS, true));
    const length = descriptor.getUint32(Descriptor.LENGTH, true);
    if (length === 0) throw new QueueFault("a buffer is empty");
    this.bytes(address, length);
    return { address, length };
  }

  private readShort(address: number): number {
    const bytes = this.bytes(address, 2);
    return bytes[0] | (bytes[1] << 8);
  }

  private view(address: number, length: number): DataView {
    const bytes = this.bytes(address, length);
    return new DataView(bytes.buffer, bytes.byteOffset, length);
  }

  private bytes(address: number, length: number): Uint8Array {
    const bytes = this.memory.read(address, length);
    if (!bytes) throw new QueueFault("an address is outside RAM");
    return bytes;
  }

  private put(address: number, bytes: Uint8Array): void {
    if (!this.memory.write(address, bytes)) throw new QueueFault("an address is outside RAM");
  }
}

/** The pieces of memory that hold a range of the spans' bytes; `at` is each one's place in that range. */
function parts(spans: readonly Span[], from: number, length: number): (Span & { at: number })[] {
  const found: (Span & { at: number })[] = [];
  let position = 0;
  for (const span of spans) {
    const start = Math.max(from, position);
    const end = Math.min(from + length, position + span.length);
    if (start < end) found.push({ address: span.address + start - position, length: end - start, at: start - from });
    position += span.length;
  }
  return found;
}
