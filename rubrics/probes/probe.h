// All that a probe needs: an entry point, the system calls, and TAP. It takes nothing from the
// graded tree, so a student's changed library cannot affect it. Include it in one .c file, and
// define `void probe(int argc, char **argv)`; docs/writing-an-assignment.md has an example.
#pragma once

#include <stdarg.h>

#define PAGE_SIZE 4096

void probe(int argc, char **argv);

// Makes any system call, such as one that the assignment adds.
static inline long syscall(long number, long first, long second, long third) {
  register long a0 __asm__("a0") = first;
  register long a1 __asm__("a1") = second;
  register long a2 __asm__("a2") = third;
  register long a7 __asm__("a7") = number;
  __asm__ volatile("ecall" : "+r"(a0) : "r"(a1), "r"(a2), "r"(a7) : "memory");
  return a0;
}

// Numbers 1 to 21 are the same in every generation of xv6.
static inline int fork(void) { return syscall(1, 0, 0, 0); }
static inline _Noreturn void exit(int status) {
  for (;;) syscall(2, status, 0, 0);
}
static inline int wait(int *status) { return syscall(3, (long)status, 0, 0); }
static inline int pipe(int ends[2]) { return syscall(4, (long)ends, 0, 0); }
static inline int read(int fd, void *to, int size) { return syscall(5, fd, (long)to, size); }
static inline int kill(int pid) { return syscall(6, pid, 0, 0); }
static inline int exec(const char *path, char **argv) { return syscall(7, (long)path, (long)argv, 0); }
static inline int fstat(int fd, void *to) { return syscall(8, fd, (long)to, 0); }
static inline int chdir(const char *path) { return syscall(9, (long)path, 0, 0); }
static inline int dup(int fd) { return syscall(10, fd, 0, 0); }
static inline int getpid(void) { return syscall(11, 0, 0, 0); }
// From 2025 on, the second argument asks for the memory at once; earlier kernels ignore it.
static inline char *sbrk(int bytes) { return (char *)syscall(12, bytes, 1, 0); }
static inline int sleep(int ticks) { return syscall(13, ticks, 0, 0); }
static inline int uptime(void) { return syscall(14, 0, 0, 0); }
static inline int open(const char *path, int mode) { return syscall(15, (long)path, mode, 0); }
static inline int write(int fd, const void *from, int size) { return syscall(16, fd, (long)from, size); }
static inline int mknod(const char *path, int major, int minor) { return syscall(17, (long)path, major, minor); }
static inline int unlink(const char *path) { return syscall(18, (long)path, 0, 0); }
static inline int link(const char *from, const char *to) { return syscall(19, (long)from, (long)to, 0); }
static inline int mkdir(const char *path) { return syscall(20, (long)path, 0, 0); }
static inline int close(int fd) { return syscall(21, fd, 0, 0); }

// The compiler calls these two of its own accord. `volatile` keeps it from doing so inside them.
void *memset(void *to, int byte, unsigned long size) {
  for (volatile char *at = to; size > 0; size--) *at++ = byte;
  return to;
}

void *memcpy(void *to, const void *from, unsigned long size) {
  const char *source = from;
  for (volatile char *at = to; size > 0; size--) *at++ = *source++;
  return to;
}

// The value of the decimal digits that `text` begins with, such as a {seed} on the command line.
static inline unsigned long number(const char *text) {
  unsigned long value = 0;
  for (; *text >= '0' && *text <= '9'; text++) value = 10 * value + (*text - '0');
  return value;
}

struct probe_line {
  int length;
  char text[200];
};

static inline void probe_put(struct probe_line *line, char character) {
  if (line->length < (int)sizeof line->text - 1) line->text[line->length++] = character;
}

static inline void probe_put_digits(struct probe_line *line, unsigned long value, unsigned base) {
  if (value >= base) probe_put_digits(line, value / base, base);
  probe_put(line, "0123456789abcdef"[value % base]);
}

// Prints one line in one write. It knows %s, %d, %x, %ld, %lx and %%, and adds the newline.
static inline void say(const char *format, ...) {
  struct probe_line line;
  line.length = 0;
  va_list values;
  va_start(values, format);
  for (; *format; format++) {
    if (*format != '%' || !format[1]) {
      probe_put(&line, *format);
      continue;
    }
    int wide = format[1] == 'l' && format[2];
    format += 1 + wide;
    if (*format == 's') {
      for (const char *text = va_arg(values, const char *); *text; text++) probe_put(&line, *text);
    } else if (*format == 'x') {
      probe_put_digits(&line, wide ? va_arg(values, unsigned long) : va_arg(values, unsigned), 16);
    } else if (*format == 'd') {
      long value = wide ? va_arg(values, long) : va_arg(values, int);
      if (value < 0) probe_put(&line, '-');
      probe_put_digits(&line, value < 0 ? -(unsigned long)value : value, 10);
    } else {
      probe_put(&line, *format);
    }
  }
  va_end(values);
  line.text[line.length++] = '\n';
  write(1, line.text, line.length);
}

static int probe_tests, probe_failures;

// Reports one test, and returns `holds`. A `say("# ...")` after a failure reaches the student.
// Call it in the probe's first process alone, since each process counts for itself.
static inline int ok(int holds, const char *name) {
  probe_failures += !holds;
  say("%s %d - %s", holds ? "ok" : "not ok", ++probe_tests, name);
  return holds;
}

// Ends with TAP's plan if there were tests, and with status 1 if any failed.
void _start(int argc, char **argv) {
  probe(argc, argv);
  if (probe_tests > 0) say("1..%d", probe_tests);
  exit(probe_failures > 0);
}
