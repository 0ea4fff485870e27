// usertests [-q]: tests the system calls. It passes whether or not fork shares memory.
// -q leaves out the last test, which is slow.

#include "kernel/memlayout.h"
#include "user/testing.h"

#define KILLED (-1)
#define TEXT ((char *)(u64)store_kills)

static bool store_kills(u64 address) {
  if (spawn() == 0) {
    *(volatile char *)address = 1;
    exit(0);
  }
  return collect() == KILLED;
}

static void statuses(void) {
  int sum = 0;
  for (int status = 1; status <= 32; status++)
    if (spawn() == 0) exit(status);
  for (int left = 32; left > 0; left--) sum += collect();
  expect(sum == 32 * 33 / 2);
  expect(wait(NULL) < 0);
}

static void full_table(void) {
  int children = 0, child;
  while ((child = fork()) > 0) children++;
  if (child == 0) exit(0);
  expect(children >= 32 && children < NPROC);
  while (children--) expect(collect() == 0);
}

static void long_pipe(void) {
  enum { TOTAL = 3 * PAGE + 17 };
  int ends[2], received = 0;
  expect(pipe(ends) == 0);
  if (spawn() == 0) {
    char *sent = take_pages(4);
    for (int at = 0; at < TOTAL; at++) sent[at] = at % 101;
    exit(write(ends[1], sent, TOTAL) != TOTAL);
  }
  close(ends[1]);
  char piece[300];
  for (int length; (length = read(ends[0], piece, sizeof piece)) > 0;)
    for (int at = 0; at < length; at++) expect(piece[at] == received++ % 101);
  expect(received == TOTAL && collect() == 0);
}

static void programs(void) {
  int ends[2];
  expect(exec("missing", (char *[]){NULL}) < 0 && exec("README", (char *[]){NULL}) < 0);
  expect(pipe(ends) == 0);
  if (spawn() == 0) {
    close(STDOUT);
    dup(ends[1]);
    exit(exec("/echo", (char *[]){"echo", "two", "words", NULL}));
  }
  char heard[16] = {0};
  expect(collect() == 0 && read(ends[0], heard, sizeof heard - 1) > 0);
  expect(same_text(heard, "two words\n"));
}

static void killing(void) {
  int ends[2], victims[NCPU + 2];
  expect(pipe(ends) == 0);
  for (u32 index = 0; index < COUNT(victims); index++) {
    if ((victims[index] = spawn()) > 0) continue;
    if (index == 0) exit(read(ends[0], ends, 1));
    if (index == 1) exit(sleep(1000));
    while (true) continue; // on every hart, so the parent needs preemption to run again
  }
  sleep(1);
  for (u32 index = 0; index < COUNT(victims); index++) expect(kill(victims[index]) == 0);
  for (u32 index = 0; index < COUNT(victims); index++) expect(collect() == KILLED);
}

static void heap(void) {
  char *pages = take_pages(2);
  pages[PAGE] = 1;
  expect(sbrk(-PAGE) == pages + 2 * PAGE);
  expect(store_kills((u64)pages + PAGE));
  expect(take_pages(1)[0] == 0);
  expect(sbrk(-(1 << 30)) == SBRK_FAILED);
}

static void bad_stores(void) {
  u64 guard = (u64)__builtin_frame_address(0) - PAGE;
  u64 addresses[] = {(u64)TEXT, guard, KERNBASE, MAXVA - 1, MAXVA, -1ul};
  for (u32 index = 0; index < COUNT(addresses); index++) expect(store_kills(addresses[index]));
}

static void bad_buffers(void) {
  char *buffers[] = {TEXT, sbrk(0), (char *)KERNBASE, (char *)MAXVA, (char *)-1};
  int file = open("README", O_RDONLY);
  expect(file >= 0);
  for (u32 index = 0; index < COUNT(buffers); index++) expect(read(file, buffers[index], 8) < 0);
}

// The kernel writes for the child, across a page boundary, to pages that it has not touched.
static void read_after_fork(void) {
  char *buffer = take_pages(2) + PAGE - 3;
  int ends[2];
  memcpy(buffer, "parent", 7);
  expect(pipe(ends) == 0 && write(ends[1], "child!", 7) == 7);
  if (spawn() == 0) exit(read(ends[0], buffer, 7) != 7 || !same_text(buffer, "child!"));
  expect(collect() == 0 && same_text(buffer, "parent"));
}

// The kernel stores a status in a page that a second child still has from the fork.
static void wait_after_fork(void) {
  int *status = (int *)take_pages(1), ends[2];
  *status = 5;
  expect(pipe(ends) == 0);
  if (spawn() == 0) exit(read(ends[0], ends, 1) != 1 || *status != 5);
  int child = spawn();
  if (child == 0) exit(42);
  expect(wait(status) == child && *status == 42);
  expect(write(ends[1], "", 1) == 1 && collect() == 0);
}

// Forks and execs with every small amount of memory left, so that each allocation gets to fail.
// The process that tries may be killed; the kernel must live, and lose nothing.
static void scarce_memory(void) {
  for (int spare = 0; spare < 90; spare += spare < 16 ? 1 : 8) {
    if (spawn() == 0) {
      take_all_memory();
      sbrk(-spare * PAGE);
      pipe((int[2]){0});
      exec("/echo", (char *[]){(char *)MAXVA, NULL});
      if (fork() > 0) wait(NULL);
      exit(0);
    }
    int status = collect();
    expect(status == 0 || status == KILLED);
  }
}

static const struct test all[] = {
    {"statuses", statuses},
    {"full table", full_table},
    {"long pipe", long_pipe},
    {"programs", programs},
    {"killing", killing},
    {"heap", heap},
    {"bad stores", bad_stores},
    {"bad buffers", bad_buffers},
    {"read after fork", read_after_fork},
    {"wait after fork", wait_after_fork},
    {"scarce memory", scarce_memory},
};

int main(int count, char **words) {
  bool quick = count == 2 && same_text(words[1], "-q");
  if (count > 1 && !quick) die("usertests: the only option is -q");
  if (!run_tests(all, COUNT(all) - quick)) die("SOME TESTS FAILED");
  printf("ALL TESTS PASSED\n");
  return 0;
}
