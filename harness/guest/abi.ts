/** The numbers that RISC-V and every generation of xv6 agree on. */

export const PAGE_SIZE = 4096;

/** One past the highest address that a process can have. */
export const MAXVA = 1n << 38n;

export const REGISTER = { ra: 1, sp: 2, s0: 8, s1: 9, a0: 10, a1: 11, a7: 17, s2: 18 } as const;

export const SATP = 0x180;

export const ECALL_SIZE = 4n;

export const SYSCALL = {
  fork: 1,
  exit: 2,
  wait: 3,
  pipe: 4,
  read: 5,
  kill: 6,
  exec: 7,
  fstat: 8,
  chdir: 9,
  dup: 10,
  getpid: 11,
  sbrk: 12,
  sleep: 13,
  uptime: 14,
  open: 15,
  write: 16,
  mknod: 17,
  unlink: 18,
  link: 19,
  mkdir: 20,
  close: 21,
} as const;

export const CAUSE = { userCall: 8, supervisorCall: 9, storePageFault: 15 } as const;

const CAUSE_NAMES: Record<number, string> = {
  0: "a misaligned jump",
  1: "a jump to an address with no memory",
  2: "an illegal instruction",
  3: "a breakpoint",
  4: "a misaligned load",
  5: "a load from an address with no memory",
  6: "a misaligned store",
  7: "a store to an address with no memory",
  12: "an instruction page fault",
  13: "a load page fault",
  15: "a store page fault",
};

export function describeCause(cause: number): string {
  return `${CAUSE_NAMES[cause] ?? "an exception"} (cause ${cause})`;
}

export function syscallName(number: number): string {
  return Object.entries(SYSCALL).find(([, value]) => value === number)?.[0] ?? `system call ${number}`;
}

export function hex(value: number | bigint): string {
  return `0x${value.toString(16)}`;
}

export function pageOf(address: number): number {
  return address - (address % PAGE_SIZE);
}
