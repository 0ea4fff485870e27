// What fstat reports.
#pragma once

#include "kernel/types.h"

enum { T_DIR = 1, T_FILE, T_DEVICE };

struct stat {
  u32 dev, ino;
  u16 type, nlink;
  u64 size;
};
