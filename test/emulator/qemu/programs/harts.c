// Several harts that share memory and wake each other. Whatever order they run in, the totals are the same.
#include "bare.h"

#define MSIP(hart) AT(u32, 0x2000000 + 4 * (hart))
enum { HARTS = 3, ROUNDS = 16, TIMES = 300 * EFFORT };
static volatile u64 arrived, locked_total, atomic_total, reserved_total, trail, wakings;
static volatile u32 lock, function[2] __attribute__((aligned(PAGE)));

// A loop that changes nothing, which another hart must end.
static void meet(u64 *meetings) {
  *meetings += HARTS;
  __atomic_fetch_add(&arrived, 1, __ATOMIC_SEQ_CST);
  while (arrived < *meetings) {}
  __sync_synchronize();
}

static void count(u64 amount) {
  while (__sync_lock_test_and_set(&lock, 1)) {}
  locked_total += amount;
  __sync_lock_release(&lock);
  __atomic_fetch_add(&atomic_total, amount, __ATOMIC_SEQ_CST);
  asm volatile("1: lr.d t0, (%0); add t0, t0, %1; sc.d t0, t0, (%0); bnez t0, 1b"
               : : "r"(&reserved_total), "r"(amount) : "t0", "memory");
}

// Each hart sleeps until the one before it has run the function, rewritten it, and sent an interrupt.
static void relay(u64 hart) {
  while (!(READ(mip) & 8)) asm volatile("wfi");
  MSIP(hart) = 0;
  asm volatile("fence; fence.i" : : : "memory");
  for (int i = 0; i < 100; i++) trail = ((u64 (*)(u64))function)(trail);
  trail = mix(trail, hart);
  function[0] = (trail & 0x7ff) << 20 | A0 << 15 | A0 << 7 | 0x13;  // addi a0, a0, something
  wakings++;
  __sync_synchronize();
  if (hart + 1 < HARTS) MSIP(hart + 1) = 1;
}

static void work(u64 hart) {
  u64 meetings = 0;
  WRITE(mie, 8);
  for (u64 round = 0; round < ROUNDS; round++) {
    for (u64 i = 0; i < TIMES; i++) count(i << 8 * hart);
    if (hart == 0) MSIP(0) = 1;
    relay(hart);
    meet(&meetings);
    if (hart == 0) {
      say("round %x: locked %x", round, locked_total);
      say("  atomic %x reserved %x", atomic_total, reserved_total);
      say("  wakings %x trail %x", wakings, trail);
    }
    meet(&meetings);
  }
}

void main(void) {
  function[0] = 0x13, function[1] = 0x8067;  // nop; ret
  __sync_synchronize();
  other_harts = work;
  work(0);
}
