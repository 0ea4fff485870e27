// Changing kernel stacks.

// Applies a load or store to the registers that a call must preserve. sched.c knows the layout.
.macro  each_preserved op
        \op     ra, (sp)
        .irp    n, 0,1,2,3,4,5,6,7,8,9,10,11
        \op     s\n, 8 + 8 * \n(sp)
        .endr
.endm
#define PRESERVED_SIZE 112

        .text

// switch_stack(&old_sp, new_sp) suspends the caller on its stack, and resumes whatever was
// suspended on the other.
        .globl  switch_stack
switch_stack:
        addi    sp, sp, -PRESERVED_SIZE
        each_preserved sd
        sd      sp, (a0)
        mv      sp, a1
        each_preserved ld
        addi    sp, sp, PRESERVED_SIZE
        ret

// Where a trap from the kernel itself lands. It is always fatal, and the stack may be the
// cause, so the report is made from the hart's idle stack.
        .globl  kernel_fault_vector
        .balign 4
kernel_fault_vector:
        ld      sp, (tp)
        tail    kernel_fault
