// Every computing, memory and atomic instruction of RV64IMA, over edge values and random ones. One hash for each.
#include "bare.h"

static u64 values[24 + 24 * EFFORT] = {
    0, 1, 2, 3, 31, 32, 33, 63, 64, 0x7f, 0x80, 0x8000, 0x7fffffff, 0x80000000, 0xffffffff, 0x100000000,
    -1, -2, -0x80000000L, -0x80000001L, 1UL << 63, (1UL << 63) - 1, (1UL << 63) + 1, 0xffffffff00000000};
static u64 cell[4];

// The code sees two operands, %1 and %2, and memory at %3 that is filled with the first. Its result is %0.
#define TRY(name, code) { \
    u64 hash = 0; \
    EACH(i, values) EACH(j, values) { \
      u64 result; \
      cell[0] = cell[1] = values[i]; \
      asm volatile(code : "=&r"(result) : "r"(values[i]), "r"(values[j]), "r"(cell) : "memory"); \
      hash = mix(mix(mix(hash, result), cell[0]), cell[1]); \
    } \
    say("%s %x", name, hash); \
  }
#define BINARY(op) TRY(#op, #op " %0, %1, %2")
#define WITH(op, constant) TRY(#op " " #constant, #op " %0, %1, " #constant)
#define IMMEDIATE(op) WITH(op, 0) WITH(op, -1) WITH(op, 2047) WITH(op, -2048)
#define SHIFT(op, most) WITH(op, 0) WITH(op, 1) WITH(op, most)
#define BRANCH(op) TRY(#op, "li %0, 1; " #op " %1, %2, 1f; li %0, 0; 1:")
#define LOAD(op) TRY(#op, #op " %0, 8(%3)") TRY(#op " misaligned", #op " %0, 7(%3)")
#define STORE(op) TRY(#op, "li %0, 0; " #op " %2, 8(%3)") TRY(#op " misaligned", "li %0, 0; " #op " %2, 7(%3)")
#define ATOMIC(op) TRY(#op ".w", #op ".w %0, %2, (%3)") TRY(#op ".d", #op ".d.aqrl %0, %2, (%3)")

void main(void) {
  for (u64 i = 24; i < COUNT(values); i++) values[i] = (long)random() >> random() % 64;
  BINARY(add) BINARY(sub) BINARY(sll) BINARY(slt) BINARY(sltu) BINARY(xor) BINARY(srl) BINARY(sra) BINARY(or) BINARY(and)
  BINARY(addw) BINARY(subw) BINARY(sllw) BINARY(srlw) BINARY(sraw)
  BINARY(mul) BINARY(mulh) BINARY(mulhsu) BINARY(mulhu) BINARY(div) BINARY(divu) BINARY(rem) BINARY(remu)
  BINARY(mulw) BINARY(divw) BINARY(divuw) BINARY(remw) BINARY(remuw)
  IMMEDIATE(addi) IMMEDIATE(addiw) IMMEDIATE(slti) IMMEDIATE(sltiu) IMMEDIATE(xori) IMMEDIATE(ori) IMMEDIATE(andi)
  SHIFT(slli, 63) SHIFT(srli, 63) SHIFT(srai, 63) SHIFT(slliw, 31) SHIFT(srliw, 31) SHIFT(sraiw, 31)
  TRY("lui", "lui %0, 0x80001") TRY("auipc", "auipc %0, 0x80001")
  BRANCH(beq) BRANCH(bne) BRANCH(blt) BRANCH(bge) BRANCH(bltu) BRANCH(bgeu)
  TRY("jalr", "la %0, 1f; jalr %0, 1(%0); li %0, 0; 1:")
  LOAD(lb) LOAD(lbu) LOAD(lh) LOAD(lhu) LOAD(lw) LOAD(lwu) LOAD(ld) STORE(sb) STORE(sh) STORE(sw) STORE(sd)
  ATOMIC(amoswap) ATOMIC(amoadd) ATOMIC(amoxor) ATOMIC(amoand) ATOMIC(amoor)
  ATOMIC(amomin) ATOMIC(amomax) ATOMIC(amominu) ATOMIC(amomaxu)
  TRY("lr.w", "lr.w %0, (%3)") TRY("sc.w", "lr.w %0, (%3); sc.w %0, %2, (%3)")
  TRY("sc.d twice", "lr.d %0, (%3); sc.d %0, %1, (%3); sc.d %0, %2, (%3)")
  TRY("sc.d elsewhere", "addi %0, %3, 16; lr.d %0, (%0); sc.d %0, %2, (%3)")
}
