// The UART, the PLIC, the CLINT, the RTC and the block device, with either version of virtio-mmio, as a driver sees them.
#include "bare.h"

#define RTC 0x101000
#define PLIC 0xc000000
#define ENABLE AT(u32, PLIC + 0x2080)
#define THRESHOLD AT(u32, PLIC + 0x201000)
#define CLAIM AT(u32, PLIC + 0x201004)
#define PRIORITY(source) AT(u32, PLIC + 4 * (source))
#define SERIAL(offset) AT(u8, UART + (offset))
#define VIRTIO(offset) AT(u32, 0x10001000 + (offset))
enum { DISK_SOURCE = 1, UART_SOURCE = 10, SEIP = 1 << 9 };
enum { DATA, IER, IIR, LCR, MCR, LSR, MSR, SCR };

// Printing changes the UART's state, so readings are kept until the experiment is over.
static struct { const char *what; u64 value; } notes[64];
static u64 noted;
#define NOTE(expression) (notes[noted].what = #expression, notes[noted++].value = (expression))

static void report(const char *title) {
  for (u64 i = 0; i < noted; i++) say("%s: %s is %x", title, notes[i].what, notes[i].value);
  noted = 0;
}

static void serial_registers(void) {
  NOTE(SERIAL(IER)), NOTE(SERIAL(IIR)), NOTE(SERIAL(LCR)), NOTE(SERIAL(MCR)), NOTE(SERIAL(LSR)), NOTE(SERIAL(MSR));
  SERIAL(LCR) = 0x80;
  NOTE(SERIAL(DATA));
  SERIAL(DATA) = 3, SERIAL(IER) = 1;
  NOTE(SERIAL(DATA)), NOTE(SERIAL(IER));
  SERIAL(LCR) = 3, SERIAL(SCR) = 0xa5, SERIAL(IIR) = 7, SERIAL(IER) = 0xf3;
  NOTE(SERIAL(SCR)), NOTE(SERIAL(IER)), NOTE(SERIAL(IIR)), NOTE(SERIAL(IIR));
  SERIAL(MCR) = 0x1a, SERIAL(DATA) = 'a', SERIAL(DATA) = 'b';
  NOTE(SERIAL(MSR)), NOTE(SERIAL(LSR)), NOTE(SERIAL(IIR)), NOTE(SERIAL(DATA)), NOTE(SERIAL(DATA)), NOTE(SERIAL(LSR));
  NOTE(SERIAL(IIR)), NOTE(SERIAL(IIR));
  SERIAL(MCR) = 0, SERIAL(IER) = 0;
  report("uart");
}

static void serial_interrupts(void) {
  CLAIM = CLAIM;
  ENABLE = 1 << UART_SOURCE, SERIAL(IER) = 2;
  NOTE(AT(u32, PLIC + 0x1000)), NOTE(READ(mip) & SEIP);
  PRIORITY(UART_SOURCE) = 2, THRESHOLD = 2;
  NOTE(PRIORITY(UART_SOURCE)), NOTE(THRESHOLD), NOTE(ENABLE), NOTE(READ(mip) & SEIP), NOTE(CLAIM);
  THRESHOLD = 1;
  NOTE(READ(mip) & SEIP), NOTE(CLAIM), NOTE(READ(mip) & SEIP), NOTE(CLAIM);
  // The wire is still high.
  CLAIM = UART_SOURCE;
  NOTE(CLAIM);
  put('\n');
  NOTE(CLAIM);
  put('\n');
  NOTE(CLAIM);
  CLAIM = UART_SOURCE;
  NOTE(CLAIM);
  // A source can be completed while it is disabled, and a request outlasts the fall of its wire.
  ENABLE = 0, CLAIM = UART_SOURCE, ENABLE = 1 << UART_SOURCE;
  put('\n');
  SERIAL(IER) = 0;
  NOTE(CLAIM);
  CLAIM = UART_SOURCE, THRESHOLD = 0;
  report("plic");
}

static void clint(void) {
  AT(u32, 0x2000000) = -1;
  NOTE(AT(u32, 0x2000000)), NOTE(READ(mip) & 0x88);
  AT(u32, 0x2000000) = 0, AT(u64, 0x2004000) = 0x123456789abc;
  NOTE(AT(u32, 0x2004004)), NOTE(READ(mip) & 0x88);
  AT(u32, 0x2004000) = 7;
  NOTE(AT(u64, 0x2004000));
  report("clint");
}

enum { NEXT = 1, WRITABLE = 2, QUEUE = 8 };
static volatile struct {
  struct { u64 address; u32 length; u16 flags, next; } descriptors[QUEUE];
  struct { u16 flags, index, ring[QUEUE]; } available;
  struct { u16 flags, index; struct { u32 head, length; } ring[QUEUE]; } used __attribute__((aligned(PAGE)));
} queue __attribute__((aligned(PAGE)));
static volatile u64 buffer[128];
static int acknowledges = 1;

static void describe(int index, volatile void *address, u32 length, u16 flags) {
  queue.descriptors[index].address = (u64)address;
  queue.descriptors[index].length = length;
  queue.descriptors[index].flags = flags;
  queue.descriptors[index].next = index + 1;
}

static void request(u64 type, u64 sector, u32 length) {
  volatile u64 header[2] = {type, sector};
  volatile u8 status = 0xff;
  u16 slot = queue.available.index % QUEUE;
  describe(2, header, sizeof header, NEXT);
  describe(3, buffer, length, type == 1 ? NEXT : NEXT | WRITABLE);
  describe(4, &status, 1, WRITABLE);
  queue.available.ring[slot] = 2;
  asm volatile("fence");
  queue.available.index++;
  asm volatile("fence");
  VIRTIO(0x50) = 0;
  while (!(READ(mip) & SEIP)) {}
  u64 source = CLAIM, pending = VIRTIO(0x60), hash = 0;
  if (acknowledges) VIRTIO(0x64) = pending;
  CLAIM = source;
  EACH(i, buffer) hash = mix(hash, buffer[i]);
  say("request %x at %x for %x: status %x source %x pending %x used %x %x %x data %x", type, sector, (u64)length,
      (u64)status, source, pending, (u64)queue.used.index, (u64)queue.used.ring[slot].head,
      (u64)queue.used.ring[slot].length, hash);
}

// The device's writes replace code that has run often, as when a program is loaded into a frame that is used again.
static void load_code(void) {
  for (u64 sector = 8; sector < 10; sector++) {
    buffer[0] = 0x8067UL << 32 | sector << 20 | A0 << 15 | A0 << 7 | 0x13;  // addi a0, a0, sector; ret
    request(1, sector, 512);
  }
  for (u64 sector = 8; sector < 10; sector++) {
    u64 total = 0;
    request(0, sector, 512);
    flush();
    for (int i = 0; i < 2000; i++) total = ((u64 (*)(u64))buffer)(total);
    say("the code in sector %x gives %x", sector, total);
  }
}

static void disk(void) {
  NOTE(VIRTIO(0)), NOTE(VIRTIO(4)), NOTE(VIRTIO(8)), NOTE(VIRTIO(12)), NOTE(VIRTIO(0x34)), NOTE(VIRTIO(0x100));
  NOTE(VIRTIO(0x1000)), NOTE(VIRTIO(0x1008)), NOTE(VIRTIO(0x7008));
  VIRTIO(0x70) = 3, VIRTIO(0x20) = 0, VIRTIO(0x70) = 11;
  NOTE(VIRTIO(0x70));
  if (VIRTIO(4) == 1) {
    VIRTIO(0x28) = PAGE, VIRTIO(0x38) = QUEUE, VIRTIO(0x40) = (u64)&queue / PAGE;
    NOTE(VIRTIO(0x40));
  } else {
    VIRTIO(0x38) = QUEUE, VIRTIO(0x80) = (u64)&queue, VIRTIO(0x90) = (u64)&queue.available, VIRTIO(0xa0) = (u64)&queue.used;
    NOTE(VIRTIO(0x44));
    VIRTIO(0x44) = 1;
    NOTE(VIRTIO(0x44));
  }
  report("virtio");
  PRIORITY(DISK_SOURCE) = 1, ENABLE = 1 << DISK_SOURCE;
  request(0, 3, 1024);  // before DRIVER_OK
  VIRTIO(0x70) = 15;
  acknowledges = 0;
  request(0, 1, 512), request(0, 2, 512);
  acknowledges = 1;
  EACH(i, buffer) buffer[i] = random();
  request(1, 4, 512), request(0, 3, 1024);
  u64 sectors = VIRTIO(0x100);
  request(0, sectors - 1, 512), request(0, sectors - 1, 1024), request(1, sectors, 512), request(0, 0, 100);
  request(0x40, 0, 512), request(0, 4, 512);
  load_code();
  queue.available.ring[queue.available.index++ % QUEUE] = 2 * QUEUE;
  VIRTIO(0x50) = 0;
  for (u64 start = READ(time); READ(time) < start + 2000;) {}
  say("a malformed queue: status %x pending %x used %x", (u64)VIRTIO(0x70), (u64)VIRTIO(0x60), (u64)queue.used.index);
  VIRTIO(0x70) = 0;
  say("after a reset: status %x", (u64)VIRTIO(0x70));
}

static void real_time(void) {
  u64 before = AT(u32, RTC), start = READ(time);
  before |= (u64)AT(u32, RTC + 4) << 32;
  while (READ(time) < start + 200) {}
  u64 after = AT(u32, RTC);
  after |= (u64)AT(u32, RTC + 4) << 32;
  NOTE(before / 1000000000 > 1700000000), NOTE(after - before >= 10000);
  AT(u32, RTC + 4) = 0x1234, AT(u32, RTC) = 0;
  (void)AT(u32, RTC);
  NOTE(AT(u32, RTC + 4) >> 4);
  report("rtc");
}

void main(void) {
  serial_registers();
  serial_interrupts();
  clint();
  real_time();
  disk();
}
