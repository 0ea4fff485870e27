# Start-up, and the door through which a program runs code at any privilege and gets control back at the next trap.
        .section .text.start
        .globl _start
_start: csrr    a0, mhartid
        la      sp, stack_top
        slli    t0, a0, 13
        sub     sp, sp, t0
        bnez    a0, other
        li      t0, -1
        csrw    pmpaddr7, t0
        li      t0, 0x1f << 56          # entry 7 allows everything, and leaves the lower ones for tests
        csrw    pmpcfg0, t0
        la      t0, lost
        csrw    mtvec, t0
        call    main
        li      t1, 0x5555
        j       2f
        .align  2
lost:   li      t1, 0x00633333          # a trap outside enter() exits with 99
2:      li      t0, 0x100000
        sw      t1, 0(t0)
3:      j       3b

other:  ld      t0, other_harts
        beqz    t0, other
        jalr    t0
1:      wfi
        j       1b

.macro  each op
        .irp    n, 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30
        \op     x\n, 8 * \n(x31)
        .endr
.endm

        .text
        .globl  enter
enter:  la      x31, caller
        each    sd
        la      t0, leave
        csrw    mtvec, t0
        la      x31, guest
        ld      t0, 256(x31)
        csrw    mepc, t0
        ld      t0, 264(x31)
        csrw    mstatus, t0
        each    ld
        ld      x31, 248(x31)
        mret

        .align  2
leave:  csrw    mscratch, x31
        la      x31, guest
        each    sd
        csrr    t0, mscratch
        sd      t0, 248(x31)
        csrr    t0, mepc
        sd      t0, 256(x31)
        csrr    t0, mstatus
        sd      t0, 264(x31)
        csrr    t0, mcause
        sd      t0, 272(x31)
        csrr    t0, mtval
        sd      t0, 280(x31)
        la      t0, lost
        csrw    mtvec, t0
        la      x31, caller
        each    ld
        ret

        .bss
        .align  4
        .globl  guest, other_harts
other_harts:
        .skip   16
guest:  .skip   288
caller: .skip   256
        .skip   8 * 8192
stack_top:
