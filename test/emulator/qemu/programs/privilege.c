// Control registers, delegation, interrupts and the returns from traps.
#include "bare.h"

static const u64 modes[] = {USER, SUPERVISOR, MACHINE};
#define INTERRUPT (1UL << 63)
#define STCE (1UL << 63)
#define MSIP 0x2000000
#define MTIMECMP 0x2004000
#define MTIME 0x200bff8

SNIPPET(call, "");
SNIPPET(breakpoint, "ebreak");
SNIPPET(illegal, ".word 0xffffffff");
SNIPPET(from_supervisor, "csrw sepc, a0; sret");
SNIPPET(from_machine, "csrw mepc, a0; csrw mstatus, a1; mret");
SNIPPET(fence, "sfence.vma");
SNIPPET(read_satp, "csrr a0, satp");
SNIPPET(wait, "wfi");
SNIPPET(load, "ld a0, 0(a0)");
SNIPPET(store, "sd a0, 0(a0)");
SNIPPET(reserve, "lr.w a0, (a0)");
SNIPPET(jump, "jr a0");
SNIPPET(move_float, "fmv.d.x f0, a0");
SNIPPET(read_float, "fmv.x.d a0, f0");
SNIPPET(write_flags, "csrw fflags, a0");
SNIPPET(vectors, ".rept 16; ecall; .endr");
SNIPPET(enable, "csrsi sstatus, 2; nop");

// Reads a register, and may also clear a bit that means nothing in any of them.
static u64 access(u64 mode, u32 csr, int writes) {
  static u32 code[2] __attribute__((aligned(PAGE)));
  code[0] = csr << 20 | (writes ? A1 : 0) << 15 | 3 << 12 | A0 << 7 | 0x73;
  code[1] = 0x73;
  flush();
  return run(MPP(mode) | FS, code, 0, 1UL << 54, 0);
}

static void who_may_access(void) {
  static const u16 csrs[] = {0x000, 0x001, 0x002, 0x003, 0x100, 0x104, 0x105, 0x106, 0x10a, 0x140, 0x141, 0x142, 0x143,
                             0x144, 0x14d, 0x180, 0x300, 0x301, 0x302, 0x303, 0x304, 0x305, 0x306, 0x30a, 0x310, 0x320,
                             0x340, 0x341, 0x342, 0x343, 0x344, 0x3a0, 0x3a1, 0x3a2, 0x3b0, 0x3bf, 0x7c0, 0xb00, 0xb02,
                             0xc00, 0xc01, 0xc02, 0xc80, 0xf11, 0xf12, 0xf13, 0xf14, 0xf15};
  EACH(i, csrs) {
    u64 causes = 0;
    EACH(m, modes) for (int writes = 0; writes < 2; writes++) causes = causes << 4 | access(modes[m], csrs[i], writes);
    say("csr %x: %x", (u64)csrs[i], causes);
  }
  for (u64 setting = 0; setting < 8; setting++) {
    WRITE(mcounteren, setting & 1 ? 7 : 0);
    WRITE(scounteren, setting & 2 ? 7 : 0);
    WRITE(0x30a, setting & 4 ? STCE : 0);
    u64 causes = 0;
    for (u32 csr = 0xc00; csr <= 0xc02; csr++) causes = causes << 8 | access(USER, csr, 0) << 4 | access(SUPERVISOR, csr, 0);
    say("counters %x: %x, stimecmp %x", setting, causes, access(SUPERVISOR, 0x14d, 0));
  }
  WRITE(0x30a, 0);
}

// `mask` leaves out the bits of extensions that QEMU has and we do not.
#define KEEPS(csr, value, mask) { \
    u64 before = READ(csr); \
    WRITE(csr, value); \
    u64 after = READ(csr); \
    WRITE(csr, before); \
    say(#csr " given %x keeps %x", (u64)(value), after & (mask)); \
  }

static void what_is_kept(void) {
  say("at reset: mstatus %x mie %x medeleg %x satp %x", READ(mstatus), READ(mie), READ(medeleg), READ(satp));
  say("misa %x mhartid %x", READ(misa), READ(mhartid));
  KEEPS(mstatus, 0x7c79aa, -1) KEEPS(sstatus, 0x7e79aa, -1) KEEPS(mstatus, 0, -1)
  KEEPS(medeleg, 0xffff, 0xb3ff) KEEPS(mideleg, 0xffff, 0xaaa) KEEPS(mie, 0xffff, 0xaaa) KEEPS(sie, 0xffff, -1)
  KEEPS(mip, 0xffff, 0xa2a) KEEPS(mtvec, 0x80000001, -1) KEEPS(stvec, -4L, -1)
  KEEPS(sepc, -2L, -1) KEEPS(mepc, -2L, -1) KEEPS(scause, INTERRUPT | 9, -1) KEEPS(stval, -1L, -1) KEEPS(sscratch, -1L, -1)
  KEEPS(satp, 8UL << 60 | 0xffffUL << 44 | 0x80123, -1) KEEPS(satp, 1UL << 60 | 0x80123, -1)
  WRITE(mideleg, 0x22);
  KEEPS(sie, 0xffff, -1) KEEPS(sip, 0xffff, -1)
  WRITE(mideleg, 0);
  WRITE(mstatus, FS);
  KEEPS(fcsr, -1L, -1) KEEPS(frm, -1L, -1) KEEPS(fflags, -1L, -1)
}

static void report(const char *what, u64 which) {
  say("%s %x: cause %x pc %x status %x", what, which, guest.cause, guest.pc, guest.status);
}

static void exceptions(void) {
  static char *const snippets[] = {call, breakpoint, illegal, load, store, reserve, jump};
  WRITE(stvec, vectors);
  for (u64 delegated = 0; delegated < 2; delegated++) EACH(m, modes) EACH(i, snippets) {
    WRITE(medeleg, delegated ? 0x1ff : 0);
    WRITE(scause, 0);
    run(MPP(modes[m]) | SIE | MPIE, snippets[i], snippets[i] == reserve ? 0x80000002 : 0xc0000000, 0, 0);
    report("exception", delegated << 8 | modes[m] << 4 | i);
    say("  scause %x sepc %x tval %x", READ(scause), READ(sepc), snippets[i] == breakpoint ? 0 : guest.tval | READ(stval));
    WRITE(stval, 0);
  }
  WRITE(medeleg, 0);
}

static void guarded_instructions(void) {
  static char *const snippets[] = {from_supervisor, fence, read_satp, wait, from_machine};
  static const u64 guards[] = {0, TVM, TW, TSR};
  // A pending interrupt that is not taken ends wfi.
  WRITE(mideleg, 2);
  WRITE(mie, 2);
  WRITE(mip, 2);
  for (u64 m = 1; m < COUNT(modes); m++) EACH(g, guards) EACH(i, snippets) {
    run(MPP(modes[m]) | guards[g] | SPP, snippets[i], (u64)call, MPP(MACHINE), 0);
    say("guarded %x: cause %x pc %x", modes[m] << 8 | g << 4 | i, guest.cause, guest.pc);
  }
  WRITE(mip, 0);
  EACH(i, snippets) say("in user mode %x: %x", i, run(MPP(USER), snippets[i], (u64)call, 0, 0));
  for (u64 bits = 0; bits < 8; bits++) {
    run(MPP(SUPERVISOR) | (bits & 1 ? SPP : 0) | (bits & 2 ? SPIE : 0) | (bits & 4 ? SIE : 0), from_supervisor, (u64)call, 0, 0);
    report("sret", bits);
    run(MPP(MACHINE), from_machine, (u64)call, MPP(modes[bits / 2 % 3]) | (bits & 1 ? MPIE : 0), 0);
    report("mret", bits);
  }
  for (u64 state = 0; state < 4; state++) {
    static char *const floats[] = {move_float, read_float, write_flags};
    EACH(i, floats) {
      run(MPP(USER) | state << 13, floats[i], 1, 0, 0);
      report("floating point", state << 4 | i);
    }
  }
}

// One at a time, since QEMU takes simultaneous interrupts in the order of their numbers.
static void interrupts(void) {
  static const u64 numbers[] = {1, 3, 5, 7, 9};
  WRITE(stvec, vectors + 1);
  WRITE(mie, 0xaaa);
  EACH(n, numbers) for (u64 setting = 0; setting < 8; setting++) EACH(m, modes) {
    u64 number = numbers[n];
    WRITE(mideleg, setting & 1 ? 0x222 : 0);
    WRITE(scause, 0);
    WRITE(mip, 1 << number & 0x222);
    AT(u32, MSIP) = number == 3;
    AT(u64, MTIMECMP) = number == 7 ? 0 : -1;
    run(MPP(modes[m]) | (setting & 2 ? SIE : 0) | (setting & 4 ? MPIE : 0), call, 0, 0, 0);
    say("interrupt %x: cause %x pc %x status %x scause %x", number << 8 | setting << 4 | modes[m], guest.cause, guest.pc,
        guest.status, READ(scause));
  }
  WRITE(mideleg, 0x222);
  run(MPP(SUPERVISOR), enable, 0, 0, 0);
  say("taken as soon as it is enabled: sepc %x", READ(sepc));
  WRITE(mip, 0);
}

static void timers(void) {
  WRITE(mie, 0xa0);
  u64 deadline = AT(u64, MTIME) + 1000;
  AT(u64, MTIMECMP) = deadline;
  while (!(READ(mip) & 0x80)) asm volatile("wfi");
  say("the CLINT's timer is not early: %x", (u64)(READ(time) + 1 >= deadline));
  AT(u64, MTIMECMP) = -1;
  WRITE(0x30a, STCE);
  deadline = READ(time) + 1000;
  WRITE(0x14d, deadline);
  while (!(READ(mip) & 0x20)) asm volatile("wfi");
  say("stimecmp is not early: %x, sip %x", (u64)(READ(time) + 1 >= deadline), READ(sip));
  WRITE(0x14d, READ(time) + (1UL << 40));
  say("both are withdrawn: mip %x", READ(mip));
}

void main(void) {
  what_is_kept();
  who_may_access();
  exceptions();
  guarded_instructions();
  interrupts();
  timers();
}
