// The kinds of variables and of stack frames that a kernel has.
struct latch { unsigned taken; const char *label; };
struct node { struct node *next; };
typedef struct { struct latch latch; struct node *first; short uses[5][3]; } Pool;

Pool pools[4];
static volatile struct { char tag; union { long whole; struct { int low, high; }; }; } cell = {1};

#define APART __attribute__((noipa))

APART long leaf(long n) {
  static int calls;
  return n + calls++;
}

static inline __attribute__((always_inline)) long inlined(long n) {
  return leaf(n) * 3;
}

APART long large_frame(long n) {
  volatile char room[3000];
  room[n] = 1;
  return inlined(room[n]) + 1;
}

APART long variable_frame(long n) {
  volatile char room[n + 1];
  room[n] = 2;
  return large_frame(room[n]) + room[n];
}

APART long recurse(long n) {
  if (cell.tag == 0) return 0;
  switch (n) {
  case 0: return variable_frame(n) + 1;
  case 1: cell.low++; break;
  case 2: cell.high += leaf(n); break;
  case 3: pools[n].uses[1][2] = 7; break;
  case 4: pools[0].latch.taken++; break;
  case 5: cell.whole *= 3; break;
  }
  return recurse(n - 1) ^ leaf(n);
}

void main(void) {
  cell.whole = recurse(5);
}
