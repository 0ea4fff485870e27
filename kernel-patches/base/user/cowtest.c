// cowtest: tests copy-on-write fork. A fork that copies every page runs out of memory here.

#include "kernel/memlayout.h"
#include "user/testing.h"

#define RAM_PAGES (int)(RAM_SIZE / PAGE)

static void stamp(char *pages, int count, int owner) {
  for (int page = 0; page < count; page++) *(int *)&pages[page * PAGE] = owner ^ page;
}

static bool stamped(char *pages, int count, int owner) {
  while (count--)
    if (*(int *)&pages[count * PAGE] != (owner ^ count)) return false;
  return true;
}

static void large_fork(void) {
  int count = RAM_PAGES * 3 / 5, parent = getpid();
  char *pages = take_pages(count);
  stamp(pages, count, parent);
  for (int round = 0; round < 2; round++) {
    if (spawn() == 0) exit(!stamped(pages, count, parent));
    expect(collect() == 0);
  }
}

// Three children and their parent all write to the same pages at once.
static void rival_writers(void) {
  int count = RAM_PAGES / 4, written = count / 8, parent = getpid();
  char *pages = take_pages(count);
  stamp(pages, count, parent);
  for (int child = 0; child < 3; child++) {
    if (spawn() > 0) continue;
    expect(stamped(pages, count, parent));
    stamp(pages, written, getpid());
    sleep(1);
    exit(!stamped(pages, written, getpid()));
  }
  stamp(pages, written, -1);
  for (int child = 0; child < 3; child++) expect(collect() == 0);
  expect(stamped(pages, written, -1));
}

static void kernel_writes(void) {
  char *page = take_pages(1);
  int ends[2];
  expect(pipe(ends) == 0 && write(ends[1], "x", 1) == 1);
  if (spawn() == 0) exit(read(ends[0], page, 1) != 1 || *page != 'x');
  expect(collect() == 0 && *page == 0);
}

// The names and the repeats are those that the mit-cow assignment looks for.
static const struct test all[] = {
    {"simple", large_fork},   {"simple", large_fork},   {"three", rival_writers},
    {"three", rival_writers}, {"three", rival_writers}, {"file", kernel_writes},
};

int main(void) {
  if (!run_tests(all, COUNT(all))) die("SOME COW TESTS FAILED");
  printf("ALL COW TESTS PASSED\n");
  return 0;
}
