// Takes only the first version of virtio-mmio, as old kernels do, and prints the disk's size in sectors.
#include "bare.h"

#define VIRTIO(offset) AT(u32, 0x10001000 + (offset))

void main(void) {
  u64 version = VIRTIO(4);
  say("version %x", version);
  while (version != 1) {}
  VIRTIO(0x40) = 0x80100;
  say("sectors %x", (u64)VIRTIO(0x100));
}
