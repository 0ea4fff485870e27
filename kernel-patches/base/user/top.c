// top: prints the uptime, how many processes there are, and a table of them.

#include "user/user.h"

static const char *const state_names[] = {
    [PROC_READY] = "runnable",
    [PROC_RUNNING] = "running",
    [PROC_BLOCKED] = "sleeping",
    [PROC_ZOMBIE] = "zombie",
};

static struct procinfo table[NPROC];

// Prints a share with two decimals, in seven columns.
static void print_percent(u64 part, u64 whole) {
  u64 hundredths = whole ? (part * 10000 + whole / 2) / whole : 0;
  printf("%3lu.%02lu%%", hundredths / 100, hundredths % 100);
}

static int count_in_state(int count, enum proc_state state) {
  int found = 0;
  for (int row = 0; row < count; row++) found += table[row].state == state;
  return found;
}

static void print_row(const struct procinfo *info) {
  printf("%-16s %5d %5d  %-9s", info->name, info->pid, info->ppid, state_names[info->state]);
  printf(" %6lu  ", info->age_ms / 1000);
  print_percent(info->cpu_ms, info->age_ms);
  printf("\n");
}

static void print_report(void) {
  int count = procinfo(table, NPROC);
  if (count < 0) die("top: cannot list the processes");
  printf("uptime: %d seconds\n", uptime() / TICKS_PER_SECOND);
  printf("total processes: %d\n", count);
  printf("running processes: %d\n", count_in_state(count, PROC_RUNNING));
  printf("sleeping processes: %d\n", count_in_state(count, PROC_BLOCKED));
  printf("name               PID  PPID  state       time     cpu%%\n");
  for (int row = 0; row < count; row++) print_row(&table[row]);
}

int main(void) {
  print_report();
  return 0;
}
