// Filling and copying. The compiler also calls these, for large assignments.

#include "kernel/kernel.h"

void *memset(void *to, int byte, size_t length) {
  for (u8 *at = to, *stop = at + length; at != stop; at++) *at = byte;
  return to;
}

void *memcpy(void *to, const void *from, size_t length) {
  const u8 *source = from;
  for (u8 *at = to, *stop = at + length; at != stop; at++) *at = *source++;
  return to;
}
