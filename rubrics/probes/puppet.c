// A process that does what the grader tells it (harness/guest/puppet.ts).
//
// It asks for orders by calling getpid, and the grader sets s0 to s5 as that call returns. It is
// written in assembly because it must touch no memory of its own accord, not even its stack: after
// a fork, every page stays shared until the grader orders a store.
//
//   s0       the order, by its place in the table below     s6, s7   its results
//   s1..s5   its operands                                   s8       nonzero: do not sleep when idle
//   s9       an argument vector that names this program     s10      bytes of text that never run
//   s11      the mark by which the grader knows a puppet

__asm__(
    "  .text\n"
    "  .globl _start\n"
    "_start:\n"
    "  li   s8, 0\n"
    "  lla  s9, own_arguments\n"
    "  lla  s10, spare_text\n"
    "  li   s11, 0x70757070\n"
    "ask:\n"
    "  li   s0, 0\n"
    "  li   a7, 11\n"
    "  ecall\n"
    "  li   t0, 1\n"
    "  beq  s0, t0, call\n"
    "  li   t0, 2\n"
    "  beq  s0, t0, fill\n"
    "  li   t0, 3\n"
    "  beq  s0, t0, verify\n"
    "  li   t0, 4\n"
    "  beq  s0, t0, stay_awake\n"

    // 0: no order. Sleeps for a tick.
    "  bnez s8, ask\n"
    "  li   a0, 1\n"
    "  li   a7, 13\n"
    "  ecall\n"
    "  j    ask\n"

    // 1: makes system call s1 with the arguments s2 to s4.
    "call:\n"
    "  mv   a7, s1\n"
    "  mv   a0, s2\n"
    "  mv   a1, s3\n"
    "  mv   a2, s4\n"
    "  ecall\n"
    "  mv   s6, a0\n"
    "  j    ask\n"

    // 2: stores s2 words, s3 bytes apart, from address s1 on. The first is s4, and each is s5 more.
    "fill:\n"
    "  beqz s2, ask\n"
    "  sd   s4, (s1)\n"
    "  add  s1, s1, s3\n"
    "  add  s4, s4, s5\n"
    "  addi s2, s2, -1\n"
    "  j    fill\n"

    // 3: reads such words. s6 is how many were left at the first that differs, and s7 is that word.
    "verify:\n"
    "  mv   s6, s2\n"
    "  beqz s2, ask\n"
    "  ld   s7, (s1)\n"
    "  bne  s7, s4, ask\n"
    "  add  s1, s1, s3\n"
    "  add  s4, s4, s5\n"
    "  addi s2, s2, -1\n"
    "  j    verify\n"

    // 4: sets s8.
    "stay_awake:\n"
    "  mv   s8, s1\n"
    "  j    ask\n"

    "  .balign 8\n"
    "own_arguments:\n"
    "  .quad own_name, 0\n"
    "own_name:\n"
    "  .string \"puppet\"\n"
    "  .balign 8\n"
    "spare_text:\n"
    "  .fill 64, 1, 0x5a\n");
