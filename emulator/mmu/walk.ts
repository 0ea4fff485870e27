/** The Sv39 page-table walk (RISC-V privileged specification, "Virtual Address Translation Process"), and the PMP check. */
import { Access, Cause, Status } from "../cpu/privileged.ts";
import { PAGE_MASK, PAGE_SIZE, pageStart, RAM } from "../layout.ts";
import { Privilege, RAM_BASE } from "../types.ts";
import { type AddressSpace, MANY_PAGES } from "./address-space.ts";
import { Guard } from "./coherence.ts";
import type { Ram } from "./ram.ts";

const Pte = { V: 1, R: 2, W: 4, X: 8, U: 16, A: 64, D: 128 } as const;
const PTE_BYTES = 8;
const PPN_SHIFT = 10;
/** In an entry's high word: N, PBMT and the reserved bits. */
const RESERVED_HIGH = ~0x3f_ffff;
const LEVELS = 3;
/** The bytes that one entry maps, by level. */
const SPANS = [2 ** 12, 2 ** 21, 2 ** 30];
const ADDRESS_LIMIT = 2 ** 38;
const ALL = Access.read | Access.write | Access.execute;

/** A failed translation is the negated cause of its exception. */
export function accessFault(access: Access): number {
  return -(access === Access.read ? Cause.loadAccess : access === Access.write ? Cause.storeAccess : Cause.fetchAccess);
}

function pageFault(access: Access): number {
  return -(access === Access.read ? Cause.loadPage : access === Access.write ? Cause.storePage : Cause.fetchPage);
}

/** The offsets in RAM of the entries that the present walk has read, by level. */
const path = new Int32Array(LEVELS);

/**
 * Translates an access that lies within one page, and fills the TLB when the page is RAM. A `trial` is not the
 * guest's doing, so it fails where it would have to set A or D.
 */
export function walk(
  ram: Ram,
  space: AddressSpace,
  address: number,
  size: number,
  access: Access,
  trial: boolean,
): number {
  if (space.root < 0) return admit(ram, space, address, address, size, access, ALL);
  if (address >= ADDRESS_LIMIT || address < -ADDRESS_LIMIT) return pageFault(access);
  const { words } = ram.arena;
  let frame = space.root * PAGE_SIZE;
  for (let level = LEVELS - 1; level >= 0; level--) {
    const span = SPANS[level];
    const entry = frame + (Math.floor(address / span) & 511) * PTE_BYTES;
    if (!ram.holds(entry, PTE_BYTES) || !(space.pmp.rights(entry, PTE_BYTES, false) & Access.read))
      return accessFault(access);
    const at = entry - RAM_BASE;
    const pte = words[(RAM + at) >> 2];
    const high = words[((RAM + at) >> 2) + 1];
    if (!(pte & Pte.V) || (pte & (Pte.R | Pte.W)) === Pte.W || high & RESERVED_HIGH) break;
    path[level] = at;
    frame = (high * (1 << (32 - PPN_SHIFT)) + (pte >>> PPN_SHIFT)) * PAGE_SIZE;
    if (!(pte & (Pte.R | Pte.X))) {
      if (pte & (Pte.U | Pte.A | Pte.D)) break;
      continue;
    }

    const rights = leafRights(space, pte);
    if (!(rights & access) || frame & (span - 1)) break;
    const updated = pte | Pte.A | (access === Access.write ? Pte.D : 0);
    if (updated !== pte) {
      if (trial || !(space.pmp.rights(entry, PTE_BYTES, false) & Access.write)) return accessFault(access);
      // No TLB entry depends on A or D being clear.
      ram.beforeWrite(at, PTE_BYTES, Guard.code);
      words[(RAM + at) >> 2] = updated;
    }
    for (let above = LEVELS - 1; above >= level; above--) {
      ram.coherence.guardTableEntry(
        space,
        path[above],
        above === 0 ? address - (address & (SPANS[1] - 1)) : MANY_PAGES,
      );
    }
    const physical = frame + (address & (span - 1));
    return admit(ram, space, address, physical, size, access, updated & Pte.D ? rights : rights & ~Access.write);
  }
  return pageFault(access);
}

function leafRights({ privilege, status }: AddressSpace, pte: number): number {
  const rights = ((pte >> 1) & ALL) | (status & Status.MXR && pte & Pte.X ? Access.read : 0);
  if (privilege === Privilege.User) return pte & Pte.U ? rights : 0;
  if (!(pte & Pte.U)) return rights;
  return status & Status.SUM ? rights & ~Access.execute : 0;
}

function admit(
  ram: Ram,
  space: AddressSpace,
  address: number,
  physical: number,
  size: number,
  access: Access,
  rights: number,
): number {
  const machineMode = space.privilege === Privilege.Machine;
  if (physical < 0 || !(space.pmp.rights(physical, size, machineMode) & access)) return accessFault(access);
  const frame = physical - (physical & PAGE_MASK);
  if (ram.holds(frame, PAGE_SIZE)) {
    space.fill(
      address,
      (frame - RAM_BASE + RAM - pageStart(address)) | 0,
      rights & space.pmp.rights(frame, PAGE_SIZE, machineMode),
    );
  }
  return physical;
}
