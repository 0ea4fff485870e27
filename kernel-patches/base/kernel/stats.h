// What the kernel tells top.
#pragma once

#include "kernel/param.h"
#include "kernel/types.h"

enum proc_state { PROC_FREE, PROC_NEW, PROC_READY, PROC_RUNNING, PROC_BLOCKED, PROC_ZOMBIE };

struct procinfo {
  char name[NAME_SIZE];
  int pid, ppid;
  enum proc_state state;
  u64 age_ms; // since it was created
  u64 cpu_ms; // spent running
};
