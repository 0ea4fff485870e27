# The kernel around a random program. It folds every trap into a hash, keeps a timer going, repairs or skips what
# faults, and now and then starts the program again in its next view: a privilege, an address space and an address.
# Before it come the symbols that program.ts sets; after it, the labels views, lazy_entries and tick_words.
        .equ    HASH, 24
        .equ    TICKS, 32
        .equ    VIEW, 40
        .equ    SEEN, 48

.macro  begin p
        csrrw   tp, \p\()scratch, tp
        sd      t0, 0(tp)
        sd      t1, 8(tp)
        sd      t2, 16(tp)
        ld      t2, HASH(tp)
        .irp    csr, \p\()epc, \p\()tval, \p\()status, instret, \p\()cause
        slli    t1, t2, 5
        srli    t2, t2, 3
        add     t2, t2, t1
        csrr    t0, \csr
        xor     t2, t2, t0
        .endr
        .irp    register, a0, a1, a2, a3, a4, a5
        add     t2, t2, \register
        .endr
        sd      t2, HASH(tp)
.endm

.macro  finish p
        ld      t0, 0(tp)
        ld      t1, 8(tp)
        ld      t2, 16(tp)
        csrrw   tp, \p\()scratch, tp
        \p\()ret
.endm

.macro  deadline
        andi    t2, t2, 15
        csrr    t0, time
        add     t0, t0, t2
        addi    t0, t0, PERIOD
.endm

# Applies an atomic operation to the valid bit of each entry for the lazy page.
.macro  change_lazy operation, operand
        li      t2, \operand
        .irp    index, 0, 1, 2, 3
        ld      t1, lazy_entries + 8 * \index
        \operation zero, t2, (t1)
        .endr
        sfence.vma
.endm

        .text
        .globl  _start
_start: li      t0, -1
        csrw    pmpaddr1, t0
        li      t0, GUARDED >> 2 | 0x1ff
        csrw    pmpaddr0, t0
        li      t0, 0x1f1f
        csrw    pmpcfg0, t0
        csrwi   mcounteren, 7
        csrwi   scounteren, 7
        lla     t0, machine_trap
        csrw    mtvec, t0
        lla     t0, supervisor_vectors + VECTORED
        csrw    stvec, t0
        csrr    t0, mhartid
        slli    t0, t0, 7
        lla     tp, areas
        add     tp, tp, t0
        addi    t0, tp, 64
        csrw    sscratch, t0
        li      t0, 0x80 | DELEGATED << 5
        csrw    mie, t0
        .if     DELEGATED
        li      t0, 1 << 63
        csrw    0x30a, t0               # menvcfg.STCE
        li      t0, 1 << 8
        csrw    medeleg, t0
        li      t0, 1 << 5
        csrw    mideleg, t0
        .endif

restart:
        ld      t0, VIEW(tp)
        addi    t0, t0, 1
        sd      t0, VIEW(tp)
        li      t1, VIEWS
        remu    t0, t0, t1
        slli    t0, t0, 5
        lla     t1, views
        add     t0, t0, t1
        ld      t1, 0(t0)
        csrw    mstatus, t1
        ld      t1, 8(t0)
        csrw    satp, t1
        sfence.vma
        ld      t1, 16(t0)
        csrw    mepc, t1
        csrw    mscratch, tp
        csrr    tp, mhartid
        mret

        .align  2
machine_trap:
        begin   m
        bltz    t0, tick
        li      t1, 1 << 1 | 1 << 3 | 1 << 12   # a fetch that faults, or ebreak
        srl     t1, t1, t0
        andi    t1, t1, 1
        bnez    t1, restart
        li      t1, 13
        bltu    t0, t1, 1f
        ld      t1, lazy_entries
        ld      t1, 0(t1)
        andi    t1, t1, 1
        bnez    t1, skip
        change_lazy amoor.d, 1
        j       resume
1:      li      t1, 8
        bltu    t0, t1, skip
        change_lazy amoand.d, -2
skip:   csrr    t0, mepc
        addi    t0, t0, 4
        csrw    mepc, t0
resume: finish  m

tick:   deadline
        csrr    t1, mhartid
        slli    t1, t1, 3
        li      t2, 0x2004000
        add     t1, t1, t2
        sd      t0, 0(t1)
        ld      t0, TICKS(tp)
        addi    t0, t0, 1
        sd      t0, TICKS(tp)
        .irp    index, 0, 1, 2
        ld      t1, tick_words + 8 * \index
        sd      t0, 0(t1)
        .endr
        # The program may have damaged itself, or be waiting for a lock that nobody holds.
        andi    t0, t0, PATIENCE - 1
        bnez    t0, resume
        csrr    t0, mepc
        lla     t1, areas
        sub     t0, t1, t0
        srli    t0, t0, 12
        beqz    t0, resume
        j       restart

        .align  2
supervisor_vectors:
        .option push
        .option norvc
        .rept   6
        j       supervisor_trap
        .endr
        .option pop

supervisor_trap:
        begin   s
        bltz    t0, 1f
        csrr    t0, satp
        li      t1, KERNEL_SPACE
        csrw    satp, t1
        sfence.vma
        li      t1, HIGH_DATA           # both address spaces have it, in different frames
        .if     KERNEL_SPACE
        ld      t1, 0(t1)
        sd      t1, SEEN(tp)
        .endif
        csrw    satp, t0
        sfence.vma
        csrr    t0, sepc
        addi    t0, t0, 4
        csrw    sepc, t0
        finish  s
1:      deadline
        addi    t0, t0, 30
        csrw    0x14d, t0               # stimecmp
        finish  s

        .balign 4096
areas:  .skip   8 * 128
