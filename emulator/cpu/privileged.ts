/** Names from the RISC-V privileged specification. */

/** The low word of `mstatus`. */
export const Status = {
  SIE: 1 << 1,
  MIE: 1 << 3,
  SPIE: 1 << 5,
  MPIE: 1 << 7,
  SPP: 1 << 8,
  MPP: 3 << 11,
  FS: 3 << 13,
  MPRV: 1 << 17,
  SUM: 1 << 18,
  MXR: 1 << 19,
  TVM: 1 << 20,
  TW: 1 << 21,
  TSR: 1 << 22,
} as const;
export const MPP_SHIFT = 11;
export const FS_INITIAL = 1 << 13;
/** In the high word of `mstatus`: UXL and SXL say 64 bits, and SD sums up FS. */
export const StatusHigh = { UXL: 2, SXL: 2 << 2, SD: 1 << 31 } as const;
export const SSTATUS_WRITABLE = Status.SIE | Status.SPIE | Status.SPP | Status.FS | Status.SUM | Status.MXR;
export const SSTATUS_READABLE = (BigInt(StatusHigh.SD | StatusHigh.UXL) << 32n) | BigInt(SSTATUS_WRITABLE);

/** Bits of `mip` and `mie`. */
export const Interrupt = { SSI: 1 << 1, MSI: 1 << 3, STI: 1 << 5, MTI: 1 << 7, SEI: 1 << 9, MEI: 1 << 11 } as const;
export const SUPERVISOR_INTERRUPTS = Interrupt.SSI | Interrupt.STI | Interrupt.SEI;
export const ALL_INTERRUPTS = SUPERVISOR_INTERRUPTS | Interrupt.MSI | Interrupt.MTI | Interrupt.MEI;

export const Cause = {
  fetchAccess: 1,
  illegalInstruction: 2,
  breakpoint: 3,
  loadMisaligned: 4,
  loadAccess: 5,
  storeMisaligned: 6,
  storeAccess: 7,
  /** Plus the privilege of the caller. */
  ecall: 8,
  fetchPage: 12,
  loadPage: 13,
  storePage: 15,
} as const;

/** In the high word of `menvcfg`. */
export const Envcfg = { STCE: 1 << 31, ADUE: 1 << 29 } as const;

/** Bits of `mcounteren`, `scounteren` and `mcountinhibit`. */
export const Counter = { CY: 1, TM: 2, IR: 4 } as const;

export const SATP_MODE_SHIFT = 60;
export const SatpMode = { bare: 0, sv39: 8 } as const;

/** The R, W and X bits as a PMP entry has them. A page-table entry has them one place higher. */
export const Access = { read: 1, write: 2, execute: 4 } as const;
export type Access = (typeof Access)[keyof typeof Access];

export const Csr = {
  fflags: 0x001,
  frm: 0x002,
  fcsr: 0x003,
  sstatus: 0x100,
  sie: 0x104,
  stvec: 0x105,
  scounteren: 0x106,
  senvcfg: 0x10a,
  sscratch: 0x140,
  sepc: 0x141,
  scause: 0x142,
  stval: 0x143,
  sip: 0x144,
  stimecmp: 0x14d,
  satp: 0x180,
  mstatus: 0x300,
  misa: 0x301,
  medeleg: 0x302,
  mideleg: 0x303,
  mie: 0x304,
  mtvec: 0x305,
  mcounteren: 0x306,
  menvcfg: 0x30a,
  mcountinhibit: 0x320,
  mhpmevent3: 0x323,
  mscratch: 0x340,
  mepc: 0x341,
  mcause: 0x342,
  mtval: 0x343,
  mip: 0x344,
  pmpcfg0: 0x3a0,
  pmpaddr0: 0x3b0,
  tselect: 0x7a0,
  mcycle: 0xb00,
  minstret: 0xb02,
  mhpmcounter3: 0xb03,
  cycle: 0xc00,
  time: 0xc01,
  instret: 0xc02,
  mvendorid: 0xf11,
  marchid: 0xf12,
  mimpid: 0xf13,
  mhartid: 0xf14,
  mconfigptr: 0xf15,
} as const;

/** The least privilege that may use a register is part of its number. */
export function csrPrivilege(address: number): number {
  return (address >> 8) & 3;
}
