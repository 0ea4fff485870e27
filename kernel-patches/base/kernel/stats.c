// The figures that top shows.

#include "kernel/kernel.h"

static u64 milliseconds(u64 time) {
  return time / (TIMER_HZ / 1000);
}

// Returns false for a slot that holds no finished process.
static bool describe_process(struct proc *p, struct procinfo *info) {
  memset(info, 0, sizeof *info);
  spin_lock(&sched_lock);
  memcpy(info->name, p->name, NAME_SIZE);
  info->pid = p->pid;
  info->ppid = p->parent ? p->parent->pid : 0;
  info->state = p->state;
  info->age_ms = milliseconds(csr_read(time) - p->created_at);
  info->cpu_ms = milliseconds(p->cpu_time);
  spin_unlock(&sched_lock);
  return info->state != PROC_FREE && info->state != PROC_NEW;
}

// Fills up to `room` entries of the caller's table. Returns how many, or -1.
int stats_processes(u64 user_table, int room) {
  int filled = 0;
  for (int slot = 0; slot < NPROC && filled < room; slot++) {
    struct procinfo info;
    if (!describe_process(&proc[slot], &info)) continue;
    u64 user_entry = user_table + filled++ * sizeof info;
    if (!copyout(current()->pagetable, user_entry, &info, sizeof info)) return -1;
  }
  return filled;
}
