// General code for the bare machine, with no loop that fills or copies. WORK names the function to run.
// It prints a checksum and switches the machine off.

typedef unsigned long u64;
typedef unsigned int u32;

#define UART (*(volatile char *)0x10000000)
#define FINISHER (*(volatile u32 *)0x100000)
#define PASS 0x5555
#define ITEMS (1 << 18)

static u64 items[ITEMS];
static u64 state = 1;
char stack[1 << 16] __attribute__((aligned(16)));

static u64 next_random(void) {
  state = state * 6364136223846793005 + 1442695040888963407;
  return state >> 24;
}

static void quicksort(u64 *first, u64 *last) {
  while (first < last) {
    u64 pivot = first[(last - first) / 2], *low = first, *high = last;
    while (low <= high) {
      while (*low < pivot) low++;
      while (*high > pivot) high--;
      if (low > high) break;
      u64 held = *low;
      *low++ = *high;
      *high-- = held;
    }
    quicksort(first, high);
    first = low;
  }
}

u64 sorting(void) {
  u64 sum = 0;
  for (int round = 0; round < 60; round++) {
    for (int index = 0; index < ITEMS; index++) items[index] = next_random();
    quicksort(items, items + ITEMS - 1);
    sum = sum * 31 + items[round * 1000];
  }
  return sum;
}

static u64 fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

static u64 queens(u32 all, u32 columns, u32 left, u32 right) {
  u64 ways = columns == all;
  for (u32 open = all & ~(columns | left | right); open; open &= open - 1) {
    u32 bit = open & -open;
    ways += queens(all, columns | bit, (left | bit) << 1, (right | bit) >> 1);
  }
  return ways;
}

u64 recursion(void) { return fibonacci(39) * 1000000 + queens((1 << 14) - 1, 0, 0, 0); }

static u32 hash(const unsigned char *bytes, int length) {
  u32 value = 2166136261;
  while (length--) value = (value ^ *bytes++) * 16777619;
  return value;
}

u64 hashing(void) {
  u64 found = 0;
  for (int round = 0; round < 20000000; round++) {
    u64 key = 1 + next_random() % (ITEMS / 2);
    u32 slot = hash((const unsigned char *)&key, sizeof key) % ITEMS;
    while (items[slot] && items[slot] != key) slot = (slot + 1) % ITEMS;
    found += items[slot] ? slot : 0;
    items[slot] = key;
  }
  return found;
}

void main(void) {
  u64 sum = WORK();
  for (int shift = 60; shift >= 0; shift -= 4) UART = "0123456789abcdef"[sum >> shift & 15];
  UART = '\n';
  FINISHER = PASS;
}

__asm__(".pushsection .entry, \"ax\"; .globl _start; _start: la sp, stack + 65536; call main; 1: j 1b; .popsection");
