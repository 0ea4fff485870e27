// What the bare-machine programs share. main() runs in machine mode, and returning from it ends the run with code 0.
#include <stdarg.h>

typedef unsigned char u8;
typedef unsigned short u16;
typedef unsigned int u32;
typedef unsigned long u64;

#ifndef SEED
#define SEED 1
#endif
// Multiplies the number of random cases.
#ifndef EFFORT
#define EFFORT 1
#endif

#define COUNT(array) (sizeof(array) / sizeof(array[0]))
#define EACH(index, array) for (u64 index = 0; index < COUNT(array); index++)
#define AT(type, address) (*(volatile type *)(u64)(address))
#define READ(csr) ({ u64 value_; asm volatile("csrr %0, " #csr : "=r"(value_)); value_; })
#define WRITE(csr, value) asm volatile("csrw " #csr ", %0" : : "r"((u64)(value)) : "memory")
// Defines a piece of code for run(). It ends with ecall.
#define SNIPPET(name, code) \
  extern char name[]; \
  asm(".pushsection .text\n.option push\n.option norvc\n.align 2\n" #name ": " code "\necall\n.option pop\n.popsection")

#define UART 0x10000000
#define PAGE 4096
enum { USER = 0, SUPERVISOR = 1, MACHINE = 3 };
enum { A0 = 10, A1, A2 };
enum { V = 1, R = 2, W = 4, X = 8, U = 16, G = 32, A = 64, D = 128 };
enum { SIE = 1 << 1, MIE = 1 << 3, SPIE = 1 << 5, MPIE = 1 << 7, SPP = 1 << 8, FS = 3 << 13 };
enum { MPRV = 1 << 17, SUM = 1 << 18, MXR = 1 << 19, TVM = 1 << 20, TW = 1 << 21, TSR = 1 << 22 };
#define MPP(mode) ((u64)(mode) << 11)
#define PTE(address, flags) ((u64)(address) >> 12 << 10 | (flags))
#define SV39(root) (8UL << 60 | (u64)(root) >> 12)

// enter() loads the registers, pc and mstatus from here and does mret. The next trap to machine mode stores them back.
extern struct { u64 x[32], pc, status, cause, tval; } guest;
void enter(void);
// main() runs on hart 0. The others wait for this to be set, and call it.
extern void (*volatile other_harts)(u64 hart);

// Gives the cause of the trap that ended the code.
static inline u64 run(u64 status, void *code, u64 a0, u64 a1, u64 a2) {
  guest.pc = (u64)code;
  guest.status = status;
  guest.x[A0] = a0;
  guest.x[A1] = a1;
  guest.x[A2] = a2;
  enter();
  return guest.cause;
}

static inline void put(char letter) {
  while (!(AT(u8, UART + 5) & 0x20)) {}
  AT(u8, UART) = letter;
}

// Prints a line. It knows %s, and %x for any integer.
static inline void say(const char *format, ...) {
  va_list values;
  va_start(values, format);
  for (; *format; format++) {
    if (*format != '%') {
      put(*format);
    } else if (*++format == 's') {
      for (const char *text = va_arg(values, const char *); *text; text++) put(*text);
    } else {
      u64 value = va_arg(values, u64);
      for (int shift = 60; shift >= 0; shift -= 4)
        if (value >> shift || shift == 0) put("0123456789abcdef"[value >> shift & 15]);
    }
  }
  put('\n');
  va_end(values);
}

static inline u64 mix(u64 hash, u64 value) {
  hash = (hash ^ value) * 0x9e3779b97f4a7c15;
  return (hash ^ hash >> 29) + 1;
}

static inline u64 random(void) {
  static u64 counter;
  return mix(mix(SEED, ++counter), 0);
}

static inline void flush(void) { asm volatile("sfence.vma; fence.i" : : : "memory"); }
