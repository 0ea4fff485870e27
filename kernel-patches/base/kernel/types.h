// Integer types, shared by the kernel, user programs and mkfs.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef __UINT64_TYPE__ u64;
typedef __INT64_TYPE__ i64;
typedef __UINT32_TYPE__ u32;
typedef __UINT16_TYPE__ u16;
typedef __UINT8_TYPE__ u8;

#define COUNT(array) (sizeof(array) / sizeof *(array))

static inline u64 min(u64 a, u64 b) {
  return a < b ? a : b;
}
