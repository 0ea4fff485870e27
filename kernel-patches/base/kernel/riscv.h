// Control registers and Sv39, from the RISC-V privileged specification.
#pragma once

#include "kernel/types.h"

#define csr_read(csr) ({ u64 value_; asm volatile("csrr %0, " #csr : "=r"(value_)); value_; })
#define csr_write(csr, value) asm volatile("csrw " #csr ", %0" ::"r"((u64)(value)) : "memory")
#define csr_clear(csr, bits) asm volatile("csrc " #csr ", %0" ::"r"((u64)(bits)) : "memory")

// Orders memory and device accesses alike.
#define fence() asm volatile("fence" ::: "memory")

#define MMIO(type, address) (*(volatile type *)(u64)(address))

enum { STATUS_SPIE = 0x20, STATUS_SPP = 0x100 };
enum { IRQ_SOFTWARE = 0x2, IRQ_EXTERNAL = 0x200 }; // bits of sip and sie
enum { CAUSE_USER_ECALL = 8, CAUSE_STORE_PAGE_FAULT = 15 };

#define PGSIZE 4096ul

// A page-table entry holds a frame number above ten bits of flags.
// The hardware ignores bits 8 and 9.
typedef u64 pte_t;
#define PTE_V 0x001ul
#define PTE_R 0x002ul
#define PTE_W 0x004ul
#define PTE_X 0x008ul
#define PTE_U 0x010ul
#define PTE_FLAG_BITS 10
#define PTES_PER_TABLE 512

static inline u64 page_floor(u64 address) {
  return address - address % PGSIZE;
}

static inline u64 page_ceil(u64 address) {
  return page_floor(address + PGSIZE - 1);
}

static inline pte_t pte_make(void *frame, u64 flags) {
  return (u64)frame / PGSIZE << PTE_FLAG_BITS | flags | PTE_V;
}

static inline void *pte_frame(pte_t entry) {
  return (void *)((entry >> PTE_FLAG_BITS) * PGSIZE);
}

static inline u64 pte_flags(pte_t entry) {
  return entry % (1 << PTE_FLAG_BITS);
}

static inline bool pte_has(pte_t entry, u64 flags) {
  return (entry & flags) == flags;
}

static inline u64 satp_for(pte_t *root) {
  const u64 sv39 = 8;
  return sv39 << 60 | (u64)root / PGSIZE;
}
