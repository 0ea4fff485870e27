// Executes compressed encodings and random 32-bit words, legal or not, one at a time in user mode with random
// registers. Only a page of code and two of data are mapped, so whatever the word does ends in a trap.
#include "bare.h"

#define CODE 0x10000
#define DATA 0x20000
#define EBREAK 0x9002
#define SLOT 1024
#define ALIGNED __attribute__((aligned(PAGE)))
static u64 root[512] ALIGNED, middle[512] ALIGNED, leaves[512] ALIGNED, data[1024] ALIGNED;
static u16 code[2048] ALIGNED;
static u64 floats[32];

#define FLOATS(op) asm volatile( \
    ".irp n, 0,1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31\n" \
    op " f\\n, 8 * \\n(%0)\n.endr" : : "r"(floats) : "memory")

static u64 execute(u64 hash, u32 word) {
  code[SLOT] = word;
  code[SLOT + 1] = (word & 3) == 3 ? word >> 16 : EBREAK;
  asm volatile("fence.i");
  u64 value = random();
  for (int i = 1; i < 32; i++) {
    value = mix(value, i);
    guest.x[i] = value & 3 ? DATA + PAGE - 64 + (value >> 8 & 0x78) : value;
  }
  guest.pc = CODE + 2 * SLOT;
  guest.status = MPP(USER) | FS;
  enter();
  // On one hart, QEMU 7.2 reports an AMO that cannot read its address as a load. The specification says a store.
  if ((word & 0x7f) == 0x2f && guest.cause >= 4) guest.cause |= 2;
  // What mtval holds after an illegal instruction or a breakpoint is up to the implementation.
  hash = mix(mix(mix(hash, guest.cause), guest.pc), guest.cause == 2 || guest.cause == 3 ? 0 : guest.tval);
  FLOATS("fsd");
  for (int i = 0; i < 32; i++) hash = mix(hash + guest.x[i], floats[i]);
#ifdef VERBOSE // to find which word differs
  say("%x: cause %x pc %x tval %x hash %x", (u64)word, guest.cause, guest.pc, guest.tval, hash);
#endif
  return mix(hash, READ(fcsr));
}

static void report(const char *what, u64 which, u64 hash) {
  EACH(i, data) hash = mix(hash, data[i]);
  say("%s %x: %x", what, which, hash);
}

// Whether it may jump to itself or into its own second half.
static int loops(u32 word) {
  u32 opcode = word & 0x7f;
  if ((word & 3) != 3) return word == 0xa001 || (word & 0xdc7f) == 0xc001;
  return (opcode == 0x6f && (word & 0xffdff000) == 0) || (opcode == 0x63 && (word & 0xfe000e80) == 0);
}

void main(void) {
  static const u8 opcodes[] = {0x03, 0x07, 0x0b, 0x13, 0x17, 0x1b, 0x23, 0x27, 0x2f, 0x33, 0x37,
                               0x3b, 0x43, 0x47, 0x4b, 0x4f, 0x53, 0x53, 0x53, 0x63, 0x67, 0x6f};
  root[0] = PTE(middle, V);
  middle[0] = PTE(leaves, V);
  leaves[CODE / PAGE] = PTE(code, V | X | U | A);
  for (int i = 0; i < 2; i++) leaves[DATA / PAGE + i] = PTE(data + 512 * i, V | R | W | U | A | D);
  EACH(i, code) code[i] = EBREAK;
  EACH(i, data) data[i] = random();
  WRITE(satp, SV39(root));
  WRITE(mstatus, FS);
  flush();

  u32 stride = EFFORT > 1 ? 1 : 23;
  for (u32 group = 0; group < 32; group++) {
    u64 hash = 0;
    for (u32 rest = random() % stride; rest < 2048 && group % 4 != 3; rest += stride) {
      u32 word = group / 4 << 13 | rest << 2 | group % 4;
      if (!loops(word)) hash = execute(hash, word);
    }
    if (group % 4 != 3) report("quadrant and funct3", group % 4 << 4 | group / 4, hash);
  }
  EACH(i, opcodes) {
    u64 hash = 0;
    for (int count = 0; count < 100 * EFFORT; count++) {
      // Most legal encodings have few bits set in funct7 and, in floating point, in rs2.
      static const u32 masks[] = {-1, 0x41ffffff, 0x03ffffff, 0x01ffffff, 0xfb3fffff, 0xfa1fbfff};
      u32 word = (random() & masks[random() % COUNT(masks)] & ~0x7f) | opcodes[i];
      if (count % 8 == 0) FLOATS("fld");
      if (count % 8 == 7) EACH(j, floats) floats[j] = random() | (j % 2 ? -1UL << 32 : 0);
      if (!loops(word)) hash = execute(hash, word);
    }
    report("opcode", opcodes[i], hash);
  }
}
