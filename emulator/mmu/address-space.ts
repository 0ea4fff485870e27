/**
 * What is cached for one way of seeing memory: a root page table, a privilege, and the few other things that decide
 * what an address means. Harts share address spaces, and a switch between two is a change of two pointers.
 */
import { WIDE } from "../clock.ts";
import {
  ENTRY_SHIFT,
  Entry,
  JUMP_ENTRIES,
  JUMP_SHIFT,
  Jump,
  PAGE_MASK,
  PAGE_SHIFT,
  pageStart,
  readAddress,
  SPACE_BYTES,
  SPACES,
  TLB_BYTES,
  TLB_ENTRIES,
  writeAddress,
} from "../layout.ts";
import { Privilege } from "../types.ts";
import { Pmp } from "./pmp.ts";

/** Beside the kinds of `Access`, in an entry's rights. */
export const Mark = {
  /** A region in the jump table was translated from this page. */
  translated: 8,
  /** The entry is in the list of those to clear. */
  listed: 16,
} as const;

/** The low word of a tag that matches no address. */
export const NO_TAG = -1;
/** In `tables`: a change to this table can affect more than one entry. */
export const MANY_PAGES = -1;

/** The index in the arena's words of the entry for `address` in the TLB at `tlb`. */
export function entryIndex(tlb: number, address: number): number {
  return (tlb + (((address >> PAGE_SHIFT) & (TLB_ENTRIES - 1)) << ENTRY_SHIFT)) >> 2;
}

export function hasTag(words: Int32Array, index: number, address: number): boolean {
  return words[index] === (address & ~PAGE_MASK) && words[index + 1] === Math.floor(address / 2 ** 32);
}

export function clearTags(words: Int32Array, entry: number): void {
  words[entry + (Entry.readTag >> 2)] = NO_TAG;
  words[entry + (Entry.writeTag >> 2)] = NO_TAG;
  words[entry + (Entry.tag >> 2)] = NO_TAG;
}

/** Untouched memory is zero. As a tag, that could match in the first entry, and in the last for an access that wraps. */
export function prepareTlb(words: Int32Array, tlb: number): void {
  clearTags(words, entryIndex(tlb, 0));
  clearTags(words, entryIndex(tlb, -1));
}

export class AddressSpace {
  readonly bit: number;
  readonly tlb: number;
  readonly jumps: number;

  /** The page number of the root table, or -1 for no translation. */
  root = WIDE;
  privilege: Privilege = Privilege.Machine;
  /** SUM and MXR, as in `mstatus`. */
  status = 0;
  pmp = Pmp.UNCONFIGURED;
  lastUsed = 0;

  /** The RAM pages of the tables that its entries came from. For a last-level table, the first address that it maps. */
  readonly tables = new Map<number, number>();
  /** The RAM pages that the regions in its jump table came from. */
  readonly codePages: number[] = [];
  private readonly entries: number[] = [];
  private readonly boundJumps: number[] = [];

  constructor(
    index: number,
    private readonly words: Int32Array,
  ) {
    this.root = -1;
    this.bit = 1 << index;
    this.tlb = SPACES + index * SPACE_BYTES;
    this.jumps = this.tlb + TLB_BYTES;
    prepareTlb(words, this.tlb);
  }

  is(root: number, privilege: Privilege, status: number, pmp: Pmp): boolean {
    if (this.root !== root || this.privilege !== privilege || this.status !== status) return false;
    return this.pmp === pmp || this.pmp.key === pmp.key;
  }

  /** `offset` takes the low word of a virtual address to the arena. */
  fill(address: number, offset: number, rights: number): void {
    const { words } = this;
    const entry = entryIndex(this.tlb, address);
    if (!(words[entry + (Entry.rights >> 2)] & Mark.listed)) this.entries.push(entry);
    // The mark outlives the entry, so that it is still there when the evicted page's mapping changes.
    const translated = words[entry + (Entry.rights >> 2)] & Mark.translated;
    clearTags(words, entry);
    writeAddress(words, entry + (Entry.tag >> 2), pageStart(address));
    words[entry + (Entry.offset >> 2)] = offset;
    words[entry + (Entry.rights >> 2)] = rights | translated | Mark.listed;
  }

  /** Drops the entry for a page, and says whether a region may have come from it. */
  evict(address: number): boolean {
    const entry = entryIndex(this.tlb, address);
    clearTags(this.words, entry);
    return (this.words[entry + (Entry.rights >> 2)] & Mark.translated) !== 0;
  }

  markTranslated(address: number): void {
    this.words[entryIndex(this.tlb, address) + (Entry.rights >> 2)] |= Mark.translated;
  }

  /** Sends translated code's loads from the pages that overlap this part of the arena through the interpreter. */
  revokeReads(start: number, end: number): void {
    const { words } = this;
    for (const entry of this.entries) {
      const page = (words[entry + (Entry.readTag >> 2)] + words[entry + (Entry.offset >> 2)]) | 0;
      if (page + PAGE_MASK >= start && page < end) words[entry + (Entry.readTag >> 2)] = NO_TAG;
    }
  }

  clearEntries(): void {
    for (const entry of this.entries) {
      clearTags(this.words, entry);
      this.words[entry + (Entry.rights >> 2)] = 0;
    }
    this.entries.length = 0;
  }

  /** The number of the region that starts at `pc`, or 0. */
  regionAt(pc: number): number {
    const jump = this.jumpIndex(pc);
    return readAddress(this.words, jump + (Jump.pc >> 2)) === pc ? this.words[jump + (Jump.region >> 2)] : 0;
  }

  setRegion(pc: number, region: number): void {
    const jump = this.jumpIndex(pc);
    if (this.words[jump + (Jump.region >> 2)] === 0) this.boundJumps.push(jump);
    writeAddress(this.words, jump + (Jump.pc >> 2), pc);
    this.words[jump + (Jump.region >> 2)] = region;
  }

  clearJumps(): void {
    for (const jump of this.boundJumps) this.words[jump + (Jump.region >> 2)] = 0;
    this.boundJumps.length = 0;
  }

  private jumpIndex(pc: number): number {
    return (this.jumps + (((pc >> 1) & (JUMP_ENTRIES - 1)) << JUMP_SHIFT)) >> 2;
  }
}
