/**
 * The map of the one WebAssembly memory that the interpreter and translated code share. All figures are byte offsets.
 *
 * Most of it is never touched, and so costs address space only.
 */

export const PAGE_SHIFT = 12;
export const PAGE_SIZE = 1 << PAGE_SHIFT;
export const PAGE_MASK = PAGE_SIZE - 1;
export const MAX_HARTS = 8;

/** A hart's state, in 64-bit cells. The running hart's is at offset 0, so that translated code needs no pointer. */
export const Field = {
  x: 0,
  pc: 256,
  privilege: 264,
  mstatus: 272,
  satp: 280,
  stvec: 288,
  sscratch: 296,
  sepc: 304,
  scause: 312,
  stval: 320,
  mtvec: 328,
  mscratch: 336,
  mepc: 344,
  mcause: 352,
  mtval: 360,
  medeleg: 368,
  mideleg: 376,
  mie: 384,
  /** The bits of `mip` that software has set. */
  mip: 392,
  /** The bits of `mip` that devices and timers drive. */
  wires: 400,
  mcounteren: 408,
  scounteren: 416,
  mcountinhibit: 424,
  menvcfg: 432,
  senvcfg: 440,
  stimecmp: 448,
  /** What to add to the hart's own count to get the counter; while it is inhibited, the counter itself. */
  mcycle: 456,
  minstret: 464,
  fcsr: 472,
  /** The physical address that LR reserved, less RAM's base, plus one. Zero is none. */
  reservation: 480,
  mhartid: 488,
  f: 512,
} as const;
export const HART_BYTES = 768;

/** 32-bit words that steer translated code. */
export const Control = {
  /** The address of the TLB for loads and stores. */
  tlb: 768,
  /** The address of the jump table. */
  jumps: 772,
  /** `Status.SIE` leaves each write that sets `sstatus.SIE` to the interpreter. */
  holdEnables: 776,
  /** Nonzero leaves each AMO to the interpreter. */
  holdAtomics: 780,
  /** Nonzero leaves each ECALL to the interpreter. */
  holdCalls: 784,
  /** Translated code counts its ECALLs here, and notes that it has taken a route. */
  calls: 788,
  switched: 792,
  /** `Status.SIE` leaves to the interpreter each instruction that would give it a hint; zero is for none to. */
  holdHints: 796,
  /** Nonzero leaves each SRET to the interpreter. */
  holdReturns: 800,
} as const;

/** Where harts that are not running keep their state. */
export const HART_HOMES = 1024;

/**
 * An entry of a TLB. A tag is the 64-bit virtual address of a page. `tag` says that the entry is in use; `readTag` and
 * `writeTag` also let translated code load or store there with no further check.
 */
export const Entry = { readTag: 0, writeTag: 8, tag: 16, offset: 24, rights: 28 } as const;
export const ENTRY_SHIFT = 5;
/** Enough for 256 MiB, so that a kernel's direct map of RAM does not evict itself. */
export const TLB_ENTRIES = 1 << 16;
export const TLB_BYTES = TLB_ENTRIES << ENTRY_SHIFT;

/** An entry of a jump table: a virtual address, and the number of the region that starts there. Zero is none. */
export const Jump = { pc: 0, region: 8 } as const;
export const JUMP_SHIFT = 4;
export const JUMP_ENTRIES = 1 << 14;
export const JUMP_BYTES = JUMP_ENTRIES << JUMP_SHIFT;

/** A route: a value of `satp`, and the TLB of its address space or zero. Four, by privilege, share a hash of `satp`. */
export const Route = { satp: 0, tlb: 8 } as const;
export const ROUTE_SHIFT = 4;
export const ROUTE_HASH = 0x9e3779b1;
export const ROUTE_HASH_BITS = 6;
export const ROUTES = 0x2000;
export const ROUTES_BYTES = 4 << (ROUTE_HASH_BITS + ROUTE_SHIFT);

/** A 32-bit countdown for each region, which ends when it is worth translating again. */
export const REGION_COUNTS = 0x1_0000;
export const MAX_REGIONS = 1 << 14;

/** Stands in for the running hart's TLB while writes are journalled. */
export const JOURNAL_TLB = 0x2_0000;

/** Each address space has a TLB, followed by a jump table. */
export const SPACES = JOURNAL_TLB + TLB_BYTES;
export const SPACE_BYTES = TLB_BYTES + JUMP_BYTES;
/** Sets of address spaces are 32-bit masks. */
export const SPACE_COUNT = 32;

export const RAM = SPACES + SPACE_COUNT * SPACE_BYTES;
export const MAX_RAM_BYTES = 2 ** 30;

const WASM_PAGE = 0x1_0000;

/** The memory, and views of all of it. It never grows, so they stay valid. */
export class Arena {
  readonly memory: WebAssembly.Memory;
  readonly bytes: Buffer;
  readonly words: Int32Array;
  readonly view: DataView;

  constructor(readonly ramBytes: number) {
    const pages = Math.ceil((RAM + ramBytes) / WASM_PAGE);
    this.memory = new WebAssembly.Memory({ initial: pages, maximum: pages });
    this.bytes = Buffer.from(this.memory.buffer);
    this.words = new Int32Array(this.memory.buffer);
    this.view = new DataView(this.memory.buffer);
  }
}

const WORD = 2 ** 32;

/**
 * Addresses are signed numbers. Every one that can be mapped is exact; the others are rounded, but stay unmappable.
 * This reads one from the two words at `index`.
 */
export function readAddress(words: Int32Array, index: number): number {
  return words[index + 1] * WORD + (words[index] >>> 0);
}

export function writeAddress(words: Int32Array, index: number, address: number): void {
  words[index] = address;
  words[index + 1] = Math.floor(address / WORD);
}

export function pageStart(address: number): number {
  return address - (address & PAGE_MASK);
}
