// Start-up. Hart 0 prepares everything that is shared, while the others wait.

#include "kernel/kernel.h"

static bool prepared;

static void prepare(void) {
  console_init();
  printf("practice kernel: %lu MiB of memory\n", RAM_SIZE >> 20);
  kalloc_init();
  paging_init();
  paging_enable();
  disk_init();
  fs_init();
  proc_start_init();
}

// boot.S calls this on every hart.
NORETURN void main(int id) {
  harts[id].id = id;
  harts[id].idle_sp = __builtin_frame_address(0);
  asm volatile("mv tp, %0" ::"r"(&harts[id]));
  trap_init_hart();

  if (id == 0) {
    prepare();
    __atomic_store_n(&prepared, true, __ATOMIC_RELEASE);
  } else {
    while (!__atomic_load_n(&prepared, __ATOMIC_ACQUIRE)) continue;
    paging_enable();
  }
  clock_update();
  sched_idle();
}
