/**
 * The TLB tags that let translated code load and store with no further check, and the means to take them back.
 *
 * Whoever needs to see the next write to a page revokes its grants; the write then goes through the interpreter.
 */
import { type Arena, Entry, JOURNAL_TLB, PAGE_SHIFT, pageStart, writeAddress } from "../layout.ts";
import { clearTags, entryIndex, hasTag, NO_TAG, prepareTlb } from "./address-space.ts";

/** How many entries at once may let one page be written. */
const WAYS = 4;

export class Grants {
  private readonly words: Int32Array;
  /** For each page of RAM, the indices of write tags that may lead to it. */
  private readonly writers: Int32Array;
  private readonly journalled: number[] = [];
  private victim = 0;

  constructor(arena: Arena) {
    this.words = arena.words;
    this.writers = new Int32Array((arena.ramBytes >> PAGE_SHIFT) * WAYS);
    prepareTlb(this.words, JOURNAL_TLB);
  }

  grantRead(entry: number, address: number): void {
    writeAddress(this.words, entry + (Entry.readTag >> 2), pageStart(address));
  }

  grantWrite(entry: number, address: number, page: number): void {
    const { words, writers } = this;
    const tag = entry + (Entry.writeTag >> 2);
    let way = page * WAYS;
    const end = way + WAYS;
    while (way < end && writers[way] !== tag && writers[way] !== 0 && words[writers[way]] !== NO_TAG) way++;
    if (way === end) {
      // The first way is spared: it tends to be the kernel's direct map, which outlives the others.
      this.victim = (this.victim + 1) % (WAYS - 1);
      way = end - 1 - this.victim;
      words[writers[way]] = NO_TAG;
    }
    writers[way] = tag;
    writeAddress(words, tag, pageStart(address));
  }

  /** Grants in the journal's TLB, which starts empty so that each page's first write is seen. */
  grantJournalled(address: number, offset: number, writing: boolean): void {
    const { words } = this;
    const entry = entryIndex(JOURNAL_TLB, address);
    const tag = entry + (Entry.tag >> 2);
    const page = pageStart(address);
    if (!hasTag(words, tag, address)) {
      clearTags(words, entry);
      writeAddress(words, tag, page);
      words[entry + (Entry.offset >> 2)] = offset;
      this.journalled.push(entry);
    }
    this.grantRead(entry, address);
    if (writing) writeAddress(words, entry + (Entry.writeTag >> 2), page);
  }

  revokeWrites(page: number): void {
    const { words, writers } = this;
    for (let way = page * WAYS; way < (page + 1) * WAYS && writers[way] !== 0; way++) {
      words[writers[way]] = NO_TAG;
      writers[way] = 0;
    }
    this.revokeJournalled();
  }

  revokeJournalled(): void {
    if (this.journalled.length === 0) return;
    for (const entry of this.journalled) clearTags(this.words, entry);
    this.journalled.length = 0;
  }
}
