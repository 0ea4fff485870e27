// Sv39 page tables, and the one that the kernel runs on.

#include "kernel/kernel.h"

extern char text_end[], gate_page[]; // from kernel.ld

#define CLINT_SIZE 0x10000
#define PLIC_SIZE 0x220000 // up to the last hart's registers

static pte_t *kernel_root;
static u8 kernel_stacks[NPROC][KSTACK_SIZE] __attribute__((aligned(PGSIZE)));

// Follows one entry of an upper table to the table below it, which `create` adds if need be.
static pte_t *descend(pte_t *table, u64 index, bool create) {
  if (!table) return NULL;
  pte_t *link = &table[index % PTES_PER_TABLE];
  if (*link & PTE_V) return pte_frame(*link);
  pte_t *below = create ? kalloc_zeroed() : NULL;
  if (below) *link = pte_make(below, 0);
  return below;
}

static pte_t *leaf_slot(pte_t *root, u64 va, bool create) {
  if (va >= MAXVA) return NULL;
  pte_t *leaves = descend(descend(root, va >> 30, create), va >> 21, create);
  return leaves ? &leaves[va / PGSIZE % PTES_PER_TABLE] : NULL;
}

// Returns the entry that maps `va`, or null if none does. Any address may be asked about.
pte_t *pte_find(pte_t *root, u64 va) {
  pte_t *entry = leaf_slot(root, va, false);
  return entry && *entry & PTE_V ? entry : NULL;
}

// Maps a page that was not mapped. Fails when there is no memory for a table.
bool map_page(pte_t *root, u64 va, void *frame, u64 flags) {
  pte_t *entry = leaf_slot(root, va, true);
  if (!entry) return false;
  if (*entry & PTE_V) panic("map_page: already mapped");
  *entry = pte_make(frame, flags);
  return true;
}

static void map_kernel(u64 va, void *physical, u64 size, u64 access) {
  for (u64 done = 0; done < size; done += PGSIZE)
    if (!map_page(kernel_root, va + done, physical + done, PTE_R | access))
      panic("no memory for the kernel's page table");
}

void paging_init(void) {
  const struct {
    u64 start, size, access;
  } identity[] = {
      {CLINT_BASE, CLINT_SIZE, PTE_W},
      {PLIC_BASE, PLIC_SIZE, PTE_W},
      {UART_BASE, PGSIZE, PTE_W},
      {DISK_BASE, PGSIZE, PTE_W},
      {KERNBASE, (u64)text_end - KERNBASE, PTE_X},
      {(u64)text_end, PHYSTOP - (u64)text_end, PTE_W},
  };
  kernel_root = kalloc_zeroed();
  for (u32 i = 0; i < COUNT(identity); i++)
    map_kernel(identity[i].start, (void *)identity[i].start, identity[i].size, identity[i].access);
  for (int slot = 0; slot < NPROC; slot++)
    map_kernel(KSTACK_TOP(slot) - KSTACK_SIZE, kernel_stacks[slot], KSTACK_SIZE, PTE_W);
  map_kernel(GATE_VA, gate_page, PGSIZE, PTE_X);
}

void paging_enable(void) {
  csr_write(satp, satp_for(kernel_root));
  asm volatile("sfence.vma" ::: "memory");
}
