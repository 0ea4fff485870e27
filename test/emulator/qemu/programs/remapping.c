// Changes page tables and code at random while many address spaces keep using them, to show that nothing stale is
// kept: no TLB entry, and no translation. Tables are shared between spaces, and changed in every way a kernel might.
#include "bare.h"

#define ALIGNED __attribute__((aligned(PAGE)))
#define GIGA (1UL << 30)
#define MEGA (1UL << 21)
enum { SPACES = 40, TABLES = 6, FRAMES = 8, SLOTS = 4, ROUNDS = 48, STEPS = 40 * EFFORT, FIRST_PAGE_FAULT = 12 };
static u64 roots[SPACES][512] ALIGNED, middles[TABLES][512] ALIGNED, leaves[TABLES][512] ALIGNED;
// Each begins with a function, and keeps data in its second half.
static u32 frames[FRAMES][1024] ALIGNED;

#define REPEAT(code) "li t1, 24; 1: " code "; addi t1, t1, -1; bnez t1, 1b"
SNIPPET(load, REPEAT("ld t0, 2040(a0); add a1, a1, t0"));
SNIPPET(store, REPEAT("ld t0, 2040(a0); add t0, t0, a1; sd t0, 2040(a0)"));
SNIPPET(call, REPEAT("jalr a0"));
// a0 is an address, a1 its entry, and a2 the bits to flip in that.
SNIPPET(flip_and_load, REPEAT("ld t0, 0(a1); xor t0, t0, a2; sd t0, 0(a1); sfence.vma; ld t0, 2040(a0); add a3, a3, t0"));
SNIPPET(flip_and_call, "mv a4, a1; " REPEAT("amoxor.d zero, a2, (a4); sfence.vma; jalr a0"));
SNIPPET(fill, "add a2, a2, a0; 1: sb a1, 0(a0); addi a0, a0, 1; bne a0, a2, 1b");
SNIPPET(copy, "add a2, a2, a0; 1: addi a1, a1, 1; addi a0, a0, 1; lbu t0, -1(a1); sb t0, -1(a0); bne a0, a2, 1b");

static u64 below(u64 bound) { return random() % bound; }

static void write_function(u32 *frame) {
  frame[0] = below(2048) << 20 | A1 << 15 | A1 << 7 | 0x13;  // addi a1, a1, something
  frame[1] = 0x8067;                                         // ret
}

static u64 leaf(void) {
  static const u8 odd[] = {0, V | R | U, V | R | W | U, V | X | U, V | R | W | X};
  return PTE(frames[below(FRAMES)], below(4) ? V | R | W | X | U | (below(2) ? A | D : 0) : odd[below(COUNT(odd))]);
}

// The program is mapped for the supervisor, and a gigabyte lower for the user.
static u64 enter_space(u64 space, u64 status, char *code, u64 a0, u64 a1, u64 a2) {
  WRITE(satp, SV39(roots[space]));
  flush();
  return run(status, status & MPP(SUPERVISOR) ? code : code - GIGA, a0, a1, a2);
}

static void change(u64 space) {
  u64 *table = leaves[below(TABLES)], *entry = &table[below(SLOTS)], mode = MPP(below(2) ? SUPERVISOR : MACHINE);
  switch (below(12)) {
    case 0: roots[below(2) ? space : below(SPACES)][0] = PTE(middles[below(TABLES)], V); break;
    case 1: middles[below(TABLES)][below(2)] = PTE(table, below(8) ? V : 0); break;
    case 2: AT(u8, entry) ^= W << below(3); break;
    case 3: write_function(frames[below(FRAMES)]); break;
    case 4: enter_space(space, mode, fill, (u64)entry, 0, below(2) ? 8 : (u64)(table + 512) - (u64)entry); break;
    case 5: enter_space(space, mode, copy, (u64)table, (u64)leaves[below(TABLES)], PAGE); break;
    case 6: enter_space(space, mode, copy, (u64)frames[below(FRAMES)], (u64)frames[below(FRAMES)], PAGE); break;
    default: *entry = leaf();
  }
}

static u64 *entry_of(u64 space, u64 address) {
  u64 middle = AT(u64, (roots[space][0] >> 10 << 12) + 8 * (address / MEGA));
  return (u64 *)(middle >> 10 << 12) + address / PAGE % 512;
}

static u64 use(u64 hash, u64 space) {
  static char *const snippets[] = {load, store, call, flip_and_load, flip_and_call};
  u64 address = below(2) * MEGA + below(SLOTS) * PAGE, which = below(COUNT(snippets)), *entry = entry_of(space, address);
  if (snippets[which] == flip_and_call) *entry &= ~U;
  u64 status = which < 3 && *entry & U && below(8) ? MPP(USER) : MPP(SUPERVISOR) | (below(8) ? SUM : 0);
  u64 other_frame = (*entry ^ PTE(frames[below(FRAMES)], 0)) >> 10 << 10;
  u64 cause = enter_space(space, status | (below(4) ? 0 : MXR), snippets[which], address,
                          which < 3 ? random() : (u64)entry, *entry & V ? other_frame : 0);
  hash = mix(mix(mix(mix(mix(hash, cause), guest.tval), guest.x[A1]), guest.x[A2 + 1]), *entry);
  if (cause >= FIRST_PAGE_FAULT) *entry = leaf();
  return hash;
}

void main(void) {
  EACH(i, frames) write_function(frames[i]), AT(u64, (u64)frames[i] + 2040) = random();
  EACH(i, leaves) for (int slot = 0; slot < SLOTS; slot++) leaves[i][slot] = leaf();
  EACH(i, middles) for (int slot = 0; slot < 2; slot++) middles[i][slot] = PTE(leaves[below(TABLES)], V);
  EACH(i, roots) {
    roots[i][0] = PTE(middles[i % TABLES], V);
    roots[i][1] = PTE(2 * GIGA, V | R | X | U | A);
    roots[i][2] = PTE(2 * GIGA, V | R | W | X | A | D);
  }
  for (u64 round = 0; round < ROUNDS; round++) {
    u64 hash = 0, crowd = round % 4 ? 1 + round % 3 : SPACES, faults = 0;
    for (int step = 0; step < STEPS; step++) {
      if (below(3) == 0) change(below(crowd));
      hash = use(hash, below(crowd));
      faults += guest.cause >= FIRST_PAGE_FAULT;
    }
    EACH(i, leaves) for (int slot = 0; slot < SLOTS; slot++) hash = mix(hash, leaves[i][slot]);
    say("round %x among %x spaces: %x faults, %x", round, crowd, faults, hash);
  }
}
