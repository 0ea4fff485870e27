// Mutual exclusion between harts. A hart that takes a lock twice waits for ever.

#include "kernel/kernel.h"

void spin_lock(struct spinlock *lock) {
  while (__atomic_exchange_n(&lock->taken, 1, __ATOMIC_ACQUIRE)) continue;
}

void spin_unlock(struct spinlock *lock) {
  if (!__atomic_exchange_n(&lock->taken, 0, __ATOMIC_RELEASE)) panic("unlocked a free lock");
}
