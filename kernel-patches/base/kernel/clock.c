// Ticks and sleeping. Ticks are derived from the time register, so a late interrupt loses none.

#include "kernel/kernel.h"

#define TICK_LENGTH (TIMER_HZ / TICKS_PER_SECOND)
#define DEADLINE(hart) MMIO(u64, CLINT_DEADLINES + 8 * (hart))

static struct {
  struct spinlock lock;
  u64 ticks;
  struct queue sleepers;
} clock = {.lock.name = "clock"};

u64 clock_ticks(void) {
  return __atomic_load_n(&clock.ticks, __ATOMIC_RELAXED);
}

// Sets this hart's timer for the next tick. The first hart to see a new tick wakes the sleepers.
void clock_update(void) {
  u64 now = csr_read(time) / TICK_LENGTH;
  DEADLINE(this_hart()->id) = (now + 1) * TICK_LENGTH;
  if (now <= clock_ticks()) return;
  spin_lock(&clock.lock);
  if (now > clock.ticks) __atomic_store_n(&clock.ticks, now, __ATOMIC_RELAXED);
  wake_all(&clock.sleepers);
  spin_unlock(&clock.lock);
}

// Interrupts another hart, by making its timer expire now.
void clock_poke(int hart) {
  DEADLINE(hart) = 0;
}

// Returns 0, or -1 when the process was killed first.
int clock_sleep(int ticks) {
  spin_lock(&clock.lock);
  i64 until = (i64)clock.ticks + ticks;
  bool alive = true;
  while (alive && (i64)clock.ticks < until) alive = wait_on(&clock.sleepers, &clock.lock);
  spin_unlock(&clock.lock);
  return alive ? 0 : -1;
}
