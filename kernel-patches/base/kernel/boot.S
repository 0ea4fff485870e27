// All the code that runs in machine mode: starting a hart, and passing its timer on.

#include "kernel/memlayout.h"
#include "kernel/param.h"

#define MSTATUS_MPP 0x1800
#define MSTATUS_MPP_SUPERVISOR 0x800
#define PMP_NAPOT_RWX 0x1f
#define SUPERVISOR_INTERRUPTS 0x222
#define MIE_TIMER 0x80
#define MIP_SUPERVISOR_SOFTWARE 2
#define COUNTER_TIME 2

        .section .boot, "ax"
        .globl boot
boot:
        csrr    a0, mhartid
        li      t0, NCPU
        bgeu    a0, t0, surplus_hart

        // The supervisor gets all of memory, every trap, and the time register.
        li      t0, -1
        csrw    pmpaddr0, t0
        csrw    medeleg, t0
        csrwi   pmpcfg0, PMP_NAPOT_RWX
        li      t0, SUPERVISOR_INTERRUPTS
        csrw    mideleg, t0
        csrwi   mcounteren, COUNTER_TIME

        // mscratch keeps the address of this hart's deadline, for timer_expired.
        li      t0, CLINT_DEADLINES
        slli    t1, a0, 3
        add     t0, t0, t1
        csrw    mscratch, t0
        lla     t0, timer_expired
        csrw    mtvec, t0
        li      t0, MIE_TIMER
        csrw    mie, t0

        // Call main(hart) in supervisor mode.
        li      t0, BOOT_STACK_SIZE
        mul     t0, t0, a0
        lla     sp, boot_stacks_top
        sub     sp, sp, t0
        li      t0, MSTATUS_MPP
        csrc    mstatus, t0
        li      t0, MSTATUS_MPP_SUPERVISOR
        csrs    mstatus, t0
        lla     t0, main
        csrw    mepc, t0
        mret

surplus_hart:
        wfi
        j       surplus_hart

// Turns the machine timer, which cannot be delegated, into a supervisor software interrupt.
// clock.c sets the next deadline. Until then any large number in the upper half of the old
// one silences it, and its own address is at hand.
        .balign 4
timer_expired:
        csrrw   t0, mscratch, t0
        sw      t0, 4(t0)
        csrsi   mip, MIP_SUPERVISOR_SOFTWARE
        csrrw   t0, mscratch, t0
        mret

        .bss
        .balign 16
        .space  NCPU * BOOT_STACK_SIZE
boot_stacks_top:
