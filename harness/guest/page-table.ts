/** Reads Sv39 page tables out of RAM. They are the submission's, so any entry may point anywhere. */
import { type HartView, RAM_BASE } from "../../emulator/types.ts";
import { PAGE_SIZE, SATP } from "./abi.ts";
import type { AddressSpace, Page } from "./types.ts";

/** The bits of `Page.flags`. */
export const PTE = { V: 1, R: 2, W: 4, X: 8, U: 16, G: 32, A: 64, D: 128 } as const;

const LEAF = PTE.R | PTE.W | PTE.X;
const ENTRIES = 512;
const FLAG_BITS = 10;
/** Bits 54 to 63 of an entry, counted in its upper word. */
const HIGH_FLAGS_SHIFT = 22;
const TOP_LEVEL = 2;

/** Such as "VRU + bit 9". A and D are left out, since the hardware sets them. */
export function describeFlags(flags: number): string {
  const letters = (["V", "R", "W", "X", "U"] as const).filter((name) => flags & PTE[name]).join("");
  return [letters, ...bitNumbers(flags & ~(LEAF | PTE.V | PTE.U | PTE.A | PTE.D)).map((bit) => `bit ${bit}`)].join(
    " + ",
  );
}

/** The places in the entry of the bits that are set in these `Page.flags`. */
export function bitNumbers(flags: number): number[] {
  return Array.from({ length: 2 * FLAG_BITS }, (_, bit) => bit)
    .filter((bit) => flags & (1 << bit))
    .map((bit) => (bit < FLAG_BITS ? bit : bit + 44));
}

/** The physical address of the page table that the hart uses. Undefined while paging is off. */
export function rootOf(hart: HartView): number | undefined {
  const satp = hart.csr(SATP);
  return satp >> 60n === 0n ? undefined : Number(BigInt.asUintN(44, satp)) * PAGE_SIZE;
}

export function inRam(ram: DataView, address: number, length = 1): boolean {
  return address >= RAM_BASE && address + length <= RAM_BASE + ram.byteLength;
}

/** A view of RAM, not a copy. */
export function physicalBytes(ram: DataView, address: number, length: number): Uint8Array {
  return new Uint8Array(ram.buffer, ram.byteOffset + address - RAM_BASE, length);
}

export function findPage(ram: DataView, root: number, address: number): Page | undefined {
  if (address < 0 || address >= spanAt(TOP_LEVEL + 1) / 2) return undefined;
  let table = root;
  for (let level = TOP_LEVEL; level >= 0; level--) {
    const span = spanAt(level);
    const entry = inRam(ram, table, PAGE_SIZE) && readEntry(ram, table, Math.floor(address / span) % ENTRIES);
    if (!entry) return undefined;
    if (entry.flags & LEAF) {
      const start = address - (address % PAGE_SIZE);
      return { address: start, frame: entry.frame + (start % span), flags: entry.flags };
    }
    table = entry.frame;
  }
  return undefined;
}

/** A table that is linked twice is listed once, and a superpage counts for no more pages than RAM has. */
export function readAddressSpace(ram: DataView, root: number): AddressSpace {
  const pages: Page[] = [];
  const tables = new Set<number>();
  const mostPages = (4 * ram.byteLength) / PAGE_SIZE;
  const visit = (table: number, level: number, base: number): void => {
    if (tables.has(table) || !inRam(ram, table, PAGE_SIZE)) return;
    tables.add(table);
    const span = spanAt(level);
    for (let index = 0; index < ENTRIES; index++) {
      const entry = readEntry(ram, table, index);
      if (!entry) continue;
      const start = base + index * span;
      if (entry.flags & LEAF) {
        for (let offset = 0; offset < span && pages.length < mostPages; offset += PAGE_SIZE)
          pages.push({ address: start + offset, frame: entry.frame + offset, flags: entry.flags });
      } else if (level > 0) visit(entry.frame, level - 1, start);
    }
  };
  visit(root, TOP_LEVEL, 0);
  return { pages, tables: [...tables] };
}

/** Copies virtual memory, which is physical where there is no `root`. Undefined when a part of it is not mapped. */
export function readVirtual(
  ram: DataView,
  root: number | undefined,
  address: number,
  length: number,
): Uint8Array | undefined {
  const bytes = new Uint8Array(length);
  for (let done = 0; done < length; ) {
    const offset = (address + done) % PAGE_SIZE;
    const frame = root === undefined ? address + done - offset : findPage(ram, root, address + done)?.frame;
    if (frame === undefined || !inRam(ram, frame, PAGE_SIZE)) return undefined;
    const step = Math.min(length - done, PAGE_SIZE - offset);
    bytes.set(physicalBytes(ram, frame + offset, step), done);
    done += step;
  }
  return bytes;
}

export function readWord(ram: DataView, root: number | undefined, address: bigint): bigint | undefined {
  const bytes = readVirtual(ram, root, Number(address), 8);
  return bytes && new DataView(bytes.buffer).getBigUint64(0, true);
}

/** A C string, cut at 200 bytes or where the mapping ends. */
export function readString(ram: DataView, root: number | undefined, address: bigint): string {
  const bytes: number[] = [];
  while (bytes.length < 200) {
    const byte = readVirtual(ram, root, Number(address) + bytes.length, 1)?.[0];
    if (!byte) break;
    bytes.push(byte);
  }
  return Buffer.from(bytes).toString();
}

function spanAt(level: number): number {
  return PAGE_SIZE * ENTRIES ** level;
}

function readEntry(ram: DataView, table: number, index: number): { frame: number; flags: number } | undefined {
  const at = table - RAM_BASE + 8 * index;
  const low = ram.getUint32(at, true);
  if (!(low & PTE.V)) return undefined;
  const high = ram.getUint32(at + 4, true);
  const frameNumber = (high % 2 ** HIGH_FLAGS_SHIFT) * 2 ** (32 - FLAG_BITS) + (low >>> FLAG_BITS);
  return {
    frame: frameNumber * PAGE_SIZE,
    flags: (low % 2 ** FLAG_BITS) | ((high >>> HIGH_FLAGS_SHIFT) << FLAG_BITS),
  };
}
