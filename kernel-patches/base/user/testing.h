// What usertests and cowtest share. A test passes by returning, and runs in a process of its own.
#pragma once

#include "user/user.h"

#define expect(condition) ((condition) ? (void)0 : die("line %d: not so: %s", __LINE__, #condition))

struct test {
  const char *name;
  void (*run)(void);
};

// Forks. Returns the child's pid to the parent, and 0 to the child.
static inline int spawn(void) {
  int child = fork();
  expect(child >= 0);
  return child;
}

// Waits for a child, and returns its exit status.
static inline int collect(void) {
  int status = 0;
  expect(wait(&status) > 0);
  return status;
}

static inline char *take_pages(int count) {
  char *pages = sbrk(count * PAGE);
  expect(pages != SBRK_FAILED);
  return pages;
}

// Grows the heap until memory runs out. Returns the number of pages that it gained.
static inline int take_all_memory(void) {
  int taken = 0;
  for (int step = 64; step > 0; step /= 8)
    while (sbrk(step * PAGE) != SBRK_FAILED) taken += step;
  return taken;
}

// Measured in a child, so that the caller keeps no page tables from it.
static inline int available_pages(void) {
  if (spawn() == 0) exit(take_all_memory());
  return collect();
}

// Runs the tests, and then checks that they lost no memory.
static inline bool run_tests(const struct test *tests, int count) {
  int before = available_pages(), failures = 0;
  for (const struct test *test = tests; test < tests + count; test++) {
    if (spawn() == 0) {
      test->run();
      exit(0);
    }
    bool passed = collect() == 0;
    printf("%s: %s\n", test->name, passed ? "ok" : "FAILED");
    failures += !passed;
  }
  int lost = before - available_pages();
  if (lost > 0) printf("FAILED: %d pages never came back\n", lost);
  return failures == 0 && lost <= 0;
}
