/**
 * Keeps TLBs and jump tables true to memory, so that the guest cannot tell that they exist.
 *
 * Each page-table entry that a walk used, and each instruction in a jump table's regions, is guarded, and a write to
 * it drops what came from it. That is why `sfence.vma` and `fence.i` have nothing to do.
 */
import { type Arena, PAGE_MASK, PAGE_SHIFT, PAGE_SIZE, SPACE_COUNT } from "../layout.ts";
import { AddressSpace, MANY_PAGES } from "./address-space.ts";
import type { Grants } from "./grants.ts";

export const Guard = { table: 1, code: 2 } as const;

/** Guards cover aligned runs of 8 bytes. */
const GRAIN_SHIFT = 3;
const GRAINS = PAGE_SIZE >> GRAIN_SHIFT;
/** After this many writes to a guarded page with no switch of address space, it is cheaper to give up the page. */
const MAX_STRIKES = 4;

export class Coherence {
  readonly spaces: readonly AddressSpace[];
  /** The address spaces of the running hart, as a mask, and how often they have changed. */
  inUse = 0;
  switches = 0;

  private readonly guards: Uint8Array;
  /** For each page of RAM, the address spaces that depend on it. */
  private readonly tableUsers: Int32Array;
  private readonly codeUsers: Int32Array;
  private readonly strikes: Uint8Array;
  private readonly struckAt: Int32Array;

  constructor(
    arena: Arena,
    private readonly grants: Grants,
  ) {
    const pages = arena.ramBytes >> PAGE_SHIFT;
    this.spaces = Array.from({ length: SPACE_COUNT }, (_, index) => new AddressSpace(index, arena.words));
    this.guards = new Uint8Array(pages * GRAINS);
    this.tableUsers = new Int32Array(pages);
    this.codeUsers = new Int32Array(pages);
    this.strikes = new Uint8Array(pages);
    this.struckAt = new Int32Array(pages);
  }

  isGuarded(page: number): boolean {
    return (this.tableUsers[page] | this.codeUsers[page]) !== 0;
  }

  /** `at` is an entry's offset in RAM. `maps` is the first address that its table maps, or `MANY_PAGES`. */
  guardTableEntry(space: AddressSpace, at: number, maps: number): void {
    const page = at >> PAGE_SHIFT;
    if (!(this.tableUsers[page] & space.bit)) {
      this.grants.revokeWrites(page);
      this.tableUsers[page] |= space.bit;
      space.tables.set(page, maps);
    } else if (space.tables.get(page) !== maps) {
      space.tables.set(page, MANY_PAGES);
    }
    this.guards[at >> GRAIN_SHIFT] |= Guard.table;
  }

  /** The range lies within one page. */
  guardCode(space: AddressSpace, at: number, length: number): void {
    const page = at >> PAGE_SHIFT;
    if (!(this.codeUsers[page] & space.bit)) {
      this.grants.revokeWrites(page);
      this.codeUsers[page] |= space.bit;
      space.codePages.push(page);
    }
    for (let grain = at >> GRAIN_SHIFT; grain <= (at + length - 1) >> GRAIN_SHIFT; grain++)
      this.guards[grain] |= Guard.code;
  }

  /** Call before a write within one guarded page. `kinds` are the guards that it can offend. */
  beforeWrite(at: number, length: number, kinds: number): void {
    const page = at >> PAGE_SHIFT;
    for (let grain = at >> GRAIN_SHIFT; grain <= (at + length - 1) >> GRAIN_SHIFT; grain++) {
      const guards = this.guards[grain] & kinds;
      if (guards & Guard.code) this.dropCodeFrom(page);
      if (guards & Guard.table) this.dropTableEntry(page, grain);
    }
    if (!(kinds & Guard.table) || (this.tableUsers[page] | this.codeUsers[page]) & this.inUse) return;
    if (this.struckAt[page] !== this.switches) this.strikes[page] = 0;
    this.struckAt[page] = this.switches;
    if (++this.strikes[page] >= MAX_STRIKES) this.release(page);
  }

  /** Drops all that came from a page. */
  release(page: number): void {
    this.dropCodeFrom(page);
    for (let users = this.tableUsers[page]; users !== 0; users &= users - 1) this.dropTable(this.lowest(users), page);
  }

  flush(space: AddressSpace): void {
    this.flushCode(space);
    space.clearEntries();
    for (const page of space.tables.keys()) {
      this.tableUsers[page] &= ~space.bit;
      this.tidy(page);
    }
    space.tables.clear();
    this.grants.revokeJournalled();
  }

  flushCode(space: AddressSpace): void {
    space.clearJumps();
    for (const page of space.codePages) {
      this.codeUsers[page] &= ~space.bit;
      this.tidy(page);
    }
    space.codePages.length = 0;
  }

  dropCodeFrom(page: number): void {
    for (let users = this.codeUsers[page]; users !== 0; users &= users - 1) this.flushCode(this.lowest(users));
  }

  private dropTable(space: AddressSpace, page: number): void {
    const maps = space.tables.get(page) ?? MANY_PAGES;
    if (maps === MANY_PAGES) {
      this.flush(space);
      return;
    }
    for (let index = 0; index < GRAINS; index++) {
      if (this.guards[page * GRAINS + index] & Guard.table && space.evict(maps + index * PAGE_SIZE))
        this.flushCode(space);
    }
    space.tables.delete(page);
    this.tableUsers[page] &= ~space.bit;
    this.tidy(page);
    this.grants.revokeJournalled();
  }

  private dropTableEntry(page: number, grain: number): void {
    for (let users = this.tableUsers[page]; users !== 0; users &= users - 1) {
      const space = this.lowest(users);
      const maps = space.tables.get(page) ?? MANY_PAGES;
      if (maps === MANY_PAGES) this.flush(space);
      else if (space.evict(maps + (grain & (PAGE_MASK >> GRAIN_SHIFT)) * PAGE_SIZE)) this.flushCode(space);
    }
    this.guards[grain] &= ~Guard.table;
    this.grants.revokeJournalled();
  }

  private tidy(page: number): void {
    if (!this.isGuarded(page)) this.guards.fill(0, page * GRAINS, (page + 1) * GRAINS);
  }

  private lowest(users: number): AddressSpace {
    return this.spaces[31 - Math.clz32(users & -users)];
  }
}
