// The way between user mode and the kernel. This page is mapped at GATE_VA in every address
// space, so it keeps running while satp changes under it.
//
// A process's page table maps nothing else of the kernel. So a trap changes tables first, using
// sp alone, and only then saves the registers, into the struct user_regs on the kernel stack.
// While a process runs, sscratch holds the kernel's satp.

#include "kernel/param.h"

#define REGS_SP (2 * 8)
#define REGS_HART (32 * 8)
#define REGS_SATP (33 * 8)

// Applies a load or store to every register but sp.
.macro  each_register op
        \op     x1, 8(sp)
        .irp    n, 3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31
        \op     x\n, 8 * \n(sp)
        .endr
.endm

        .section .gate, "ax"
        .option norelax

// With no register to tell the harts apart, each has a door of its own, 32 bytes long.
        .globl  gate_doors
        .balign 32
gate_doors:
        .set    hart, 0
        .rept   NCPU
        csrrw   sp, sscratch, sp
        csrw    satp, sp
        sfence.vma
        ld      sp, 1f
        j       gate_enter
        .balign 8
1:      .quad   gate_regs + 8 * hart
        .set    hart, hart + 1
        .endr

gate_enter:
        ld      sp, (sp)
        each_register sd
        csrr    t0, sscratch
        sd      t0, REGS_SP(sp)
        ld      tp, REGS_HART(sp)
        li      fp, 0                   // backtraces end here
        li      ra, 0
        ld      t0, handler
        jr      t0

// gate_leave(regs) resumes the process at sepc.
        .globl  gate_leave
gate_leave:
        mv      sp, a0
        ld      t0, REGS_SP(sp)
        csrw    sscratch, t0
        each_register ld
        ld      sp, REGS_SATP(sp)
        csrrw   sp, satp, sp
        sfence.vma
        csrrw   sp, sscratch, sp
        sret

        .balign 8
handler:
        .quad   usertrap
