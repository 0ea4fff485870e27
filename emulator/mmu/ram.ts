/** The guest's RAM, and all that must be told before it is written. Places in it are offsets from its start. */
import { type Arena, PAGE_MASK, PAGE_SHIFT, PAGE_SIZE, RAM } from "../layout.ts";
import { RAM_BASE } from "../types.ts";
import { Coherence, Guard } from "./coherence.ts";
import { Grants } from "./grants.ts";
import { Journal } from "./journal.ts";
import { RamImage } from "./ram-image.ts";

export class Ram {
  readonly size: number;
  readonly grants: Grants;
  readonly coherence: Coherence;
  readonly journal: Journal;
  readonly zeros: RamImage;

  /** RAM is this image, but for the dirty pages. */
  private base: RamImage;
  private readonly isDirty: Uint8Array;
  private dirty: number[] = [];

  constructor(readonly arena: Arena) {
    this.size = arena.ramBytes;
    this.grants = new Grants(arena);
    this.coherence = new Coherence(arena, this.grants);
    this.journal = new Journal(arena);
    this.zeros = RamImage.zeros(this.size >> PAGE_SHIFT);
    this.base = this.zeros;
    this.isDirty = new Uint8Array(this.size >> PAGE_SHIFT);
  }

  /** Whether a physical range is wholly inside RAM. */
  holds(address: number, length: number): boolean {
    return address >= RAM_BASE && address + length <= RAM_BASE + this.size;
  }

  /** Call before a page is written, or is granted to be written. */
  touch(page: number): void {
    if (this.journal.isOpen) this.journal.beforeWrite(page);
    if (this.isDirty[page]) return;
    this.isDirty[page] = 1;
    this.dirty.push(page);
  }

  /** Call before a write within one page. */
  beforeWrite(at: number, length: number, guards: number = Guard.table | Guard.code): void {
    this.touch(at >> PAGE_SHIFT);
    if (this.coherence.isGuarded(at >> PAGE_SHIFT)) this.coherence.beforeWrite(at, length, guards);
  }

  /** Zero-extends, except that 8 bytes are signed. */
  read(at: number, size: number): bigint {
    const { view } = this.arena;
    if (size === 8) return view.getBigInt64(RAM + at, true);
    if (size === 4) return BigInt(view.getUint32(RAM + at, true));
    return BigInt(size === 2 ? view.getUint16(RAM + at, true) : view.getUint8(RAM + at));
  }

  /** Within one page. */
  write(at: number, size: number, value: bigint): void {
    const { view } = this.arena;
    this.beforeWrite(at, size);
    if (size === 8) {
      view.setBigInt64(RAM + at, value, true);
      return;
    }
    const word = Number(BigInt.asIntN(32, value));
    if (size === 4) view.setInt32(RAM + at, word, true);
    else if (size === 2) view.setInt16(RAM + at, word, true);
    else view.setInt8(RAM + at, word);
  }

  bytes(at: number, length: number): Uint8Array {
    return new Uint8Array(this.arena.memory.buffer, RAM + at, length);
  }

  writeBytes(at: number, bytes: Uint8Array): void {
    const end = at + bytes.length;
    for (let from = at; from < end; from = (from | PAGE_MASK) + 1) {
      this.beforeWrite(from, Math.min(end - from, PAGE_SIZE - (from & PAGE_MASK)));
    }
    this.arena.bytes.set(bytes, RAM + at);
  }

  save(): RamImage {
    this.base = this.base.with(this.dirty, this.arena);
    this.clean();
    return this.base;
  }

  /** Takes time for the pages that differ, not for all of RAM. */
  restore(image: RamImage): void {
    for (const page of this.base.differences(image)) this.touch(page);
    for (const page of this.dirty) {
      if (this.coherence.isGuarded(page)) this.coherence.release(page);
      image.copyTo(this.arena, page);
    }
    this.base = image;
    this.clean();
  }

  private clean(): void {
    for (const page of this.dirty) this.grants.revokeWrites(page);
    this.isDirty.fill(0);
    this.dirty = [];
  }
}
