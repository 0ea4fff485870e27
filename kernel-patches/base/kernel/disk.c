// Reading the virtio block device (virtio 1.1, over MMIO), through a direct-mapped cache.
// One request is in flight at a time, and it is polled, so a reader never blocks.

#include "kernel/kernel.h"

#define DEVICE(reg) MMIO(u32, DISK_BASE + (reg))

// Registers, from section 4.2.2 of the specification.
enum {
  Version = 0x04,
  DeviceID = 0x08,
  DriverFeatures = 0x20,
  DriverFeaturesSel = 0x24,
  QueueSel = 0x30,
  QueueNum = 0x38,
  QueueReady = 0x44,
  QueueNotify = 0x50,
  Status = 0x70,
  QueueDesc = 0x80,
  QueueDriver = 0x90,
  QueueDevice = 0xa0,
};
enum { ACKNOWLEDGE = 1, DRIVER = 2, DRIVER_OK = 4, FEATURES_OK = 8 };
enum { MODERN = 2, BLOCK_DEVICE = 2, FEATURE_VERSION_1 = 32 };
enum { CHAINED = 1, DEVICE_WRITES = 2, NO_INTERRUPT = 1 };
enum { QUEUE_SIZE = 4, SECTOR_SIZE = 512, CACHE_LINES = 128 };

struct descriptor {
  volatile void *address;
  u32 length;
  u16 flags, next;
};

// Every request uses the chain that starts at descriptor 0, so the offered ring stays all zero.
static struct descriptor chain[QUEUE_SIZE] __attribute__((aligned(16)));
static volatile struct { u16 flags, count, heads[QUEUE_SIZE], event; } offered;
static volatile struct { u16 flags, count; u32 results[2 * QUEUE_SIZE], event; } finished;

static struct spinlock disk_lock = {.name = "disk"};
static struct line {
  bool filled;
  u64 block;
  u8 bytes[BSIZE];
} cache[CACHE_LINES];

static void set_address(u32 reg, volatile void *address) {
  DEVICE(reg) = (u64)address;
  DEVICE(reg + 4) = (u64)address >> 32;
}

void disk_init(void) {
  if (DEVICE(DeviceID) != BLOCK_DEVICE) panic("no disk");
  if (DEVICE(Version) != MODERN) panic("the disk speaks legacy virtio");
  DEVICE(Status) = 0;
  DEVICE(Status) = ACKNOWLEDGE | DRIVER;
  DEVICE(DriverFeaturesSel) = FEATURE_VERSION_1 / 32;
  DEVICE(DriverFeatures) = 1 << FEATURE_VERSION_1 % 32;
  DEVICE(Status) |= FEATURES_OK;
  DEVICE(QueueSel) = 0;
  DEVICE(QueueNum) = QUEUE_SIZE;
  set_address(QueueDesc, chain);
  set_address(QueueDriver, &offered);
  set_address(QueueDevice, &finished);
  offered.flags = NO_INTERRUPT;
  DEVICE(QueueReady) = 1;
  DEVICE(Status) |= DRIVER_OK;
}

static void fill(struct line *line, u64 block) {
  static struct { u64 type, sector; } request; // type 0 is a read
  static volatile u8 error;
  request.sector = block * (BSIZE / SECTOR_SIZE);
  chain[0] = (struct descriptor){&request, sizeof request, CHAINED, 1};
  chain[1] = (struct descriptor){line->bytes, BSIZE, CHAINED | DEVICE_WRITES, 2};
  chain[2] = (struct descriptor){&error, sizeof error, DEVICE_WRITES, 0};
  fence();
  offered.count++;
  fence();
  DEVICE(QueueNotify) = 0;
  while (finished.count != offered.count) continue;
  fence();
  if (error) panic("the disk refused a read");
  line->filled = true;
  line->block = block;
}

// Copies bytes from the disk. They must lie within one block.
void disk_read(void *to, u64 position, u32 length) {
  u64 block = position / BSIZE;
  struct line *line = &cache[block % CACHE_LINES];
  spin_lock(&disk_lock);
  if (!line->filled || line->block != block) fill(line, block);
  memcpy(to, line->bytes + position % BSIZE, length);
  spin_unlock(&disk_lock);
}
