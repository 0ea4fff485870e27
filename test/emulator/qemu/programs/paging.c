// Sv39 and physical memory protection: which accesses fault, with what cause and address, and what happens to A and D.
#include "bare.h"

#define ALIGNED __attribute__((aligned(PAGE)))
#define GIGA (1UL << 30)
#define TARGET 0x5000
#define ECALL 0x73
static u64 root[512] ALIGNED, middle[512] ALIGNED, leaves[512] ALIGNED;
static u32 frames[3][1024] ALIGNED;

SNIPPET(load, "ld a1, 0(a0)");
SNIPPET(store, "sd a1, 0(a0)");
SNIPPET(atomic, "amoor.d a1, a1, (a0)");
SNIPPET(reserve, "lr.d a1, (a0)");
SNIPPET(fetch, "jr a0");
SNIPPET(load_as, "csrw mstatus, a2; ld a1, 0(a0)");
SNIPPET(store_as, "csrw mstatus, a2; sd a1, 0(a0)");
static char *const accesses[] = {load, store, reserve, fetch};

// User mode sees the program a gigabyte lower.
static u64 try(int mode, u64 status, char *code, u64 address) {
  flush();
  return run(MPP(mode) | status, mode == USER && READ(satp) ? code - GIGA : code, address, ECALL, status);
}

static void report(const char *what, u64 which, u64 address) {
  EACH(i, accesses) {
    u64 cause = try(SUPERVISOR, 0, accesses[i], address);
    say("%s %x, access %x: cause %x tval %x", what, which, i, cause, guest.tval);
  }
}

static void permissions(void) {
  for (u64 flags = 0; flags < 256; flags++) {
    if (flags & G) continue;
    u64 causes = 0, hash = 0;
    for (u64 setting = 0; setting < 8; setting++) {
      EACH(i, accesses) {
        leaves[TARGET / PAGE] = PTE(frames[0], flags);
        u64 cause = try(setting & 1, (setting & 2 ? SUM : 0) | (setting & 4 ? MXR : 0), accesses[i], TARGET);
        if (setting < 2) causes = causes << 4 | cause;
        hash = mix(mix(mix(hash, cause), guest.tval), leaves[TARGET / PAGE]);
      }
    }
    say("flags %x: causes %x, in all settings %x", flags, causes, hash);
  }
  leaves[TARGET / PAGE] = PTE(frames[0], V | R | W);
  u64 cause = try(SUPERVISOR, 0, atomic, TARGET);
  say("an atomic: cause %x flags %x", cause, leaves[TARGET / PAGE] & 0xff);
}

static void shapes(void) {
  u64 all = V | R | W | X;
  for (u64 bit = 8; bit < 64; bit++) {
    // Bits 8 and 9 are software's. The highest are reserved, but only some versions of QEMU mind bits 54 to 60.
    if (bit >= 10 && bit < 61) continue;
    leaves[TARGET / PAGE] = PTE(frames[0], all) | 1UL << bit;
    report("leaf with bit", bit, TARGET);
  }
  leaves[TARGET / PAGE] = PTE(frames[0], all);
  static const u64 addresses[] = {0, 1UL << 38, (1UL << 39) + TARGET, -1UL << 38, (1UL << 63) + TARGET, -8};
  EACH(i, addresses) report("unmapped or not canonical", i, addresses[i]);
  root[256] = root[0];
  report("upper half", 0, (-1UL << 38) + TARGET);
  report("upper half without its sign", 0, (1UL << 38) + TARGET);
  static const u64 pointers[] = {G, U, A, D};
  EACH(i, pointers) {
    middle[0] = PTE(leaves, V | pointers[i]);
    report("pointer with flag", pointers[i], TARGET);
  }
  middle[0] = PTE(leaves, V);
  for (u64 skew = 0; skew <= PAGE; skew += PAGE) {
    middle[1] = PTE(2 * GIGA + skew, all);
    root[3] = PTE(2 * GIGA + 512 * skew, all);
    report("megapage off by", skew, 512 * PAGE + (u64)frames % GIGA);
    report("gigapage off by", 512 * skew, 3 * GIGA + (u64)frames % GIGA);
  }
  leaves[TARGET / PAGE] = PTE(3 * GIGA, all);
  report("frame outside RAM", 0, TARGET);
}

static void crossings(void) {
  static const u64 flags[] = {0, V | R, V | R | W | X};
  EACH(first, flags) EACH(second, flags) {
    leaves[TARGET / PAGE] = PTE(frames[2], flags[first]);
    leaves[TARGET / PAGE + 1] = PTE(frames[1], flags[second]);
    EACH(i, accesses) {
      if (accesses[i] == reserve) continue;
      // An ecall lies across the boundary.
      frames[2][1023] = ECALL << 16;
      frames[1][0] = 0x55550000;
      u64 cause = try(SUPERVISOR, 0, accesses[i], TARGET + PAGE - 2);
      say("across %x and %x, access %x: cause %x tval %x pc %x value %x memory %x %x", flags[first], flags[second], i,
          cause, guest.tval, guest.pc, guest.x[A1], (u64)frames[2][1023], (u64)frames[1][0]);
    }
  }
}

static void borrowed_privilege(void) {
  for (u64 setting = 0; setting < 16; setting++) {
    leaves[TARGET / PAGE] = PTE(frames[0], V | R | W | (setting & 1 ? U : 0));
    flush();
    u64 status = MPRV | MPP(setting >> 1 & 1) | (setting & 4 ? SUM : 0);
    u64 cause = run(MPP(MACHINE), setting & 8 ? store_as : load_as, TARGET, ECALL, status);
    say("MPRV %x: cause %x tval %x", setting, cause, guest.tval);
  }
}

static void protection(void) {
  enum { TOP_OF_RANGE = 8, POWER_OF_TWO = 24 };
  u64 others = READ(pmpcfg0), start = (u64)frames[0];
  WRITE(satp, 0);
  for (u64 rights = 0; rights < 8; rights++) {
    if ((rights & 3) == 2) continue;
    WRITE(pmpaddr0, start >> 2 | (PAGE / 8 - 1));
    WRITE(pmpcfg0, others | POWER_OF_TWO | rights);
    report("PMP page with rights", rights, start);
    say("and in machine mode: %x", try(MACHINE, 0, store, start));
    WRITE(pmpaddr0, start >> 2);
    WRITE(pmpaddr1, (start + PAGE) >> 2);
    WRITE(pmpcfg0, others | (TOP_OF_RANGE | rights) << 8);
    report("PMP range with rights", rights, start);
  }
  WRITE(pmpaddr0, start >> 2 | (PAGE / 8 - 1));
  WRITE(pmpcfg0, others | 0x80 | POWER_OF_TWO | 1);
  WRITE(pmpcfg0, others);
  WRITE(pmpaddr0, 0);
  u64 loaded = try(MACHINE, 0, load, start), stored = try(MACHINE, 0, store, start);
  say("locked: %x %x, load %x, store %x", READ(pmpcfg0), READ(pmpaddr0), loaded, stored);
}

void main(void) {
  root[0] = PTE(middle, V);
  root[1] = PTE(2 * GIGA, V | R | X | U | A);
  root[2] = PTE(2 * GIGA, V | R | W | X | A | D);
  middle[0] = PTE(leaves, V);
  frames[0][0] = ECALL;
  WRITE(satp, SV39(root));
  permissions();
  shapes();
  crossings();
  borrowed_privilege();
  protection();
}
