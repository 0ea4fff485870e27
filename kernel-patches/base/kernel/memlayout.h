// Where things are: on the `virt` board, and in virtual memory.
//
// The kernel sees devices and RAM at their physical addresses. A process sees, from 0 upwards:
// its text, its data, a guard page, one page of stack, and its heap. The gate (gate.S) is the
// top page of every address space.
#pragma once

#define CLINT_BASE 0x02000000
#define CLINT_DEADLINES (CLINT_BASE + 0x4000) // mtimecmp, 8 bytes for each hart
#define PLIC_BASE 0x0c000000
#define UART_BASE 0x10000000
#define DISK_BASE 0x10001000
#define UART_IRQ 10
#define TIMER_HZ 10000000

#define RAM_SIZE (128ul << 20)
#define KERNBASE 0x80000000ul
#define PHYSTOP (KERNBASE + RAM_SIZE)

#define MAXVA (1ul << 38)
#define GATE_VA (MAXVA - PGSIZE)

// Each process slot has a kernel stack up here, with an unmapped page below it.
#define KSTACK_AREA (MAXVA / 2)
#define KSTACK_SIZE (2 * PGSIZE)
#define KSTACK_TOP(slot) (KSTACK_AREA + ((slot) + 1) * (PGSIZE + KSTACK_SIZE))
