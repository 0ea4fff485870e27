// Every computing instruction of F and D in every rounding mode, with its flags. One hash for each instruction and mode.
#include "bare.h"

#define CASES (300 * EFFORT)
enum { SINGLE, DOUBLE, INTEGER };
static u64 operands[3][CASES][3];

// Exponents and fractions gather at the edges, where rounding carries, ties, overflows and underflows.
static u64 number(int exponent_bits, int fraction_bits) {
  u64 top = (1UL << exponent_bits) - 1, bias = top / 2, ones = (1UL << fraction_bits) - 1;
  u64 exponents[] = {0, 0, 1, 2, top, top - 1, bias, bias - 1, bias + 1, bias - fraction_bits - 1, bias + 31, bias + 63,
                     bias + random() % 66, (bias - 152 + random() % 28) & top, bias + 127, bias / 2, random() & top};
  u64 fractions[] = {0, 0, 1, ones, ones - 1, ones >> random() % 53, ones << random() % 53, 1UL << random() % 53,
                     random() << random() % 53, random()};
  u64 sign_and_exponent = (random() & 1) << exponent_bits | exponents[random() % COUNT(exponents)];
  return sign_and_exponent << fraction_bits | (fractions[random() % COUNT(fractions)] & ones);
}

static void choose_operands(void) {
  for (int i = 0; i < CASES; i++) {
    for (int j = 0; j < 3; j++) {
      operands[SINGLE][i][j] = number(8, 23) | (random() % 32 ? -1UL : random()) << 32;
      operands[DOUBLE][i][j] = number(11, 52);
      operands[INTEGER][i][j] = (long)(random() << random() % 64) >> random() % 64;
    }
    // Near neighbours, for cancellation and for comparisons.
    if (i % 8 == 0)
      for (int kind = SINGLE; kind <= DOUBLE; kind++) operands[kind][i][1] = operands[kind][i][0] ^ random() % 2;
  }
}

// The code finds its operands in f1, f2 and f3, and the first in %1 too. Its result is f0, or %0.
#define TRY(name, kind, modes, code) \
  for (u64 mode = 0; mode < modes; mode++) { \
    u64 hash = 0; \
    for (int i = 0; i < CASES; i++) { \
      u64 result, *in = operands[kind][i]; \
      WRITE(fcsr, mode << 5); \
      asm volatile("fmv.d.x f1, %1; fmv.d.x f2, %2; fmv.d.x f3, %3; " code \
                   : "=&r"(result) : "r"(in[0]), "r"(in[1]), "r"(in[2]) : "f0", "f1", "f2", "f3"); \
      hash = mix(mix(hash, result), READ(fcsr)); \
    } \
    say("%s mode %x: %x", name, mode, hash); \
  }
#define TO_FLOAT(op, kind, modes, from) TRY(op, kind, modes, op " f0, " from "; fmv.x.d %0, f0")
#define TO_INTEGER(op, kind, modes, from) TRY(op, kind, modes, op " %0, " from)
#define CONVERT(s, kind, type) TO_INTEGER("fcvt." type "." s, kind, 5, "f1") TO_FLOAT("fcvt." s "." type, INTEGER, 5, "%1")
#define FORMAT(s, kind) \
  TO_FLOAT("fadd." s, kind, 5, "f1, f2") TO_FLOAT("fsub." s, kind, 5, "f1, f2") \
  TO_FLOAT("fmul." s, kind, 5, "f1, f2") TO_FLOAT("fdiv." s, kind, 5, "f1, f2") TO_FLOAT("fsqrt." s, kind, 5, "f1") \
  TO_FLOAT("fmadd." s, kind, 5, "f1, f2, f3") TO_FLOAT("fmsub." s, kind, 5, "f1, f2, f3") \
  TO_FLOAT("fnmadd." s, kind, 5, "f1, f2, f3") TO_FLOAT("fnmsub." s, kind, 5, "f1, f2, f3") \
  TRY("a product's error in " s, kind, 5, "fmul." s " f3, f1, f2, rup; fmsub." s " f0, f1, f2, f3; fmv.x.d %0, f0") \
  TO_FLOAT("fmin." s, kind, 1, "f1, f2") TO_FLOAT("fmax." s, kind, 1, "f1, f2") TO_FLOAT("fsgnj." s, kind, 1, "f1, f2") \
  TO_FLOAT("fsgnjn." s, kind, 1, "f1, f2") TO_FLOAT("fsgnjx." s, kind, 1, "f1, f2") \
  TO_INTEGER("feq." s, kind, 1, "f1, f2") TO_INTEGER("flt." s, kind, 1, "f1, f2") \
  TO_INTEGER("fle." s, kind, 1, "f1, f2") TO_INTEGER("fclass." s, kind, 1, "f1") \
  CONVERT(s, kind, "w") CONVERT(s, kind, "wu") CONVERT(s, kind, "l") CONVERT(s, kind, "lu")

void main(void) {
  WRITE(mstatus, FS);
  choose_operands();
  FORMAT("s", SINGLE)
  FORMAT("d", DOUBLE)
  TO_FLOAT("fcvt.s.d", DOUBLE, 5, "f1") TO_FLOAT("fcvt.d.s", SINGLE, 1, "f1")
  TO_INTEGER("fmv.x.w", DOUBLE, 1, "f1") TO_FLOAT("fmv.w.x", INTEGER, 1, "%1")
}
