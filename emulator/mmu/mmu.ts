/** Address translation for the running hart: picks its address spaces, looks in their TLBs, and grants fast access. */
import type { Hart } from "../cpu/hart.ts";
import { Access, MPP_SHIFT, Status } from "../cpu/privileged.ts";
import { Control, Entry, JOURNAL_TLB, PAGE_SHIFT, PAGE_SIZE, RAM } from "../layout.ts";
import { Privilege, RAM_BASE } from "../types.ts";
import { type AddressSpace, entryIndex, hasTag } from "./address-space.ts";
import type { Pmp } from "./pmp.ts";
import type { Ram } from "./ram.ts";
import { Routes } from "./routes.ts";
import { walk } from "./walk.ts";

const RECENT_BITS = 8;

export class Mmu {
  /** For fetches, and for loads and stores. They differ only under MPRV. */
  code: AddressSpace;
  data: AddressSpace;

  private readonly words: Int32Array;
  /** For each page of RAM, how many `onAccess` hooks cover it. */
  private readonly watchers: Int32Array;
  /** By a hash of root and privilege: the address space that was last found. */
  private readonly recent: AddressSpace[];
  private readonly routes: Routes;
  private uses = 0;

  constructor(readonly ram: Ram) {
    this.words = ram.arena.words;
    this.routes = new Routes(this.words);
    this.watchers = new Int32Array(ram.size >> PAGE_SHIFT);
    this.code = ram.coherence.spaces[0];
    this.data = this.code;
    this.recent = new Array<AddressSpace>(1 << RECENT_BITS).fill(this.code);
  }

  /** Whether translated code has taken a route since the last `select`. */
  get hasSwitched(): boolean {
    return this.words[Control.switched >> 2] !== 0;
  }

  /** Call when another hart runs, and when its privilege, `satp`, `mstatus` or PMP may have changed. */
  select(hart: Hart): void {
    const { privilege, status } = hart;
    const { coherence, grants } = this.ram;
    const borrowed = privilege === Privilege.Machine && status & Status.MPRV;
    const code = this.find(hart, privilege);
    const data = borrowed ? this.find(hart, ((status & Status.MPP) >> MPP_SHIFT) as Privilege) : code;
    if (code !== this.code || data !== this.data || this.hasSwitched) {
      this.words[Control.switched >> 2] = 0;
      coherence.switches = (coherence.switches + 1) | 0;
      grants.revokeJournalled();
    }
    if (privilege !== Privilege.Machine) this.routes.add(hart, status & (Status.SUM | Status.MXR), code);
    this.code = code;
    this.data = data;
    coherence.inUse = code.bit | data.bit;
    this.publish();
  }

  /** Starts or ends the journal, with translated code's writes included. */
  setJournal(open: boolean): void {
    if (open) this.ram.journal.open();
    else this.ram.journal.close();
    this.ram.grants.revokeJournalled();
    this.publish();
  }

  /** The physical address of an access within one page, or the negated cause of its exception. */
  translate(address: number, size: number, access: Access): number {
    const space = access === Access.execute ? this.code : this.data;
    const at = this.cached(space, address, access);
    return at >= 0 ? RAM_BASE + at : walk(this.ram, space, address, size, access, false);
  }

  /** Whether the TLB says that all of the address's page can be fetched from. */
  isExecutable(address: number): boolean {
    return this.cached(this.code, address, Access.execute) >= 0;
  }

  /**
   * Where in RAM an access would land, if the TLB can hold its page. Otherwise, or if the guest could see any trace
   * of the question, -1.
   */
  peek(address: number, access: Access): number {
    const space = access === Access.execute ? this.code : this.data;
    const at = this.cached(space, address, access);
    if (at >= 0) return at;
    return walk(this.ram, space, address, 1, access, true) < 0 ? -1 : this.cached(space, address, access);
  }

  /** Lets translated code make such accesses to the page by itself, if nobody needs to see them. Says whether it may. */
  grant(address: number, access: Access): boolean {
    const { words, ram } = this;
    const at = this.cached(this.data, address, access);
    const page = at >> PAGE_SHIFT;
    const writing = access === Access.write;
    if (at < 0 || this.watchers[page] !== 0 || (writing && ram.coherence.isGuarded(page))) return false;
    const entry = entryIndex(this.data.tlb, address);
    if (writing) ram.touch(page);
    if (ram.journal.isOpen) {
      ram.grants.grantJournalled(address, words[entry + (Entry.offset >> 2)], writing);
      return true;
    }
    // What can be written can be read.
    ram.grants.grantRead(entry, address);
    if (writing && !hasTag(words, entry + (Entry.writeTag >> 2), address)) ram.grants.grantWrite(entry, address, page);
    return true;
  }

  /** Counts a hook in (1) or out (-1) of those that must see every access to a physical range. */
  watch(address: number, length: number, change: 1 | -1): void {
    const first = Math.max(address - RAM_BASE, 0);
    const end = Math.min(address + length - RAM_BASE, this.ram.size);
    let newlyWatched = false;
    for (let page = Math.floor(first / PAGE_SIZE); page * PAGE_SIZE < end; page++) {
      newlyWatched ||= this.watchers[page] === 0;
      this.watchers[page] += change;
      this.ram.grants.revokeWrites(page);
    }
    if (newlyWatched) for (const space of this.ram.coherence.spaces) space.revokeReads(RAM + first, RAM + end);
  }

  private cached(space: AddressSpace, address: number, access: Access): number {
    const { words } = this;
    const entry = entryIndex(space.tlb, address);
    if (!hasTag(words, entry + (Entry.tag >> 2), address) || !(words[entry + (Entry.rights >> 2)] & access)) return -1;
    return (((address | 0) + words[entry + (Entry.offset >> 2)]) | 0) - RAM;
  }

  private publish(): void {
    this.words[Control.tlb >> 2] = this.ram.journal.isOpen ? JOURNAL_TLB : this.data.tlb;
    this.words[Control.jumps >> 2] = this.code.jumps;
  }

  private find(hart: Hart, privilege: Privilege): AddressSpace {
    const root = privilege === Privilege.Machine ? -1 : hart.root;
    const status = root < 0 ? 0 : hart.status & (Status.SUM | Status.MXR);
    const slot = (Math.imul(root, 0x9e3779b1) >>> (32 - RECENT_BITS)) ^ privilege;
    if (!this.recent[slot].is(root, privilege, status, hart.pmp))
      this.recent[slot] = this.search(root, privilege, status, hart.pmp);
    this.recent[slot].lastUsed = ++this.uses;
    return this.recent[slot];
  }

  private search(root: number, privilege: Privilege, status: number, pmp: Pmp): AddressSpace {
    const known = this.ram.coherence.spaces.find((space) => space.is(root, privilege, status, pmp));
    return known ?? this.recycle(root, privilege, status, pmp);
  }

  private recycle(root: number, privilege: Privilege, status: number, pmp: Pmp): AddressSpace {
    const { coherence } = this.ram;
    const space = coherence.spaces.reduce((oldest, other) => (other.lastUsed < oldest.lastUsed ? other : oldest));
    coherence.flush(space);
    this.routes.clear();
    space.root = root;
    space.privilege = privilege;
    space.status = status;
    space.pmp = pmp;
    return space;
  }
}
