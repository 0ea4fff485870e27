// The address spaces of processes. Every page below a space's size is mapped.
//
// Only its own process uses a space, and the gate flushes the TLB on every crossing, so nothing
// here needs a lock or a flush.

#include "kernel/kernel.h"

extern char gate_page[]; // from kernel.ld

// Returns a space of size 0, or null when memory has run out.
pte_t *vm_create(void) {
  pte_t *root = kalloc_zeroed();
  if (!root || map_page(root, GATE_VA, gate_page, PTE_R | PTE_X)) return root;
  vm_destroy(root, 0);
  return NULL;
}

static void free_tables(pte_t *table, int levels_below) {
  if (levels_below > 0)
    for (pte_t *link = table; link < table + PTES_PER_TABLE; link++)
      if (*link & PTE_V) free_tables(pte_frame(*link), levels_below - 1);
  kfree(table);
}

void vm_destroy(pte_t *root, u64 size) {
  vm_shrink(root, size, 0);
  free_tables(root, 2);
}

// Adds zeroed pages, either all of them or none.
bool vm_grow(pte_t *root, u64 size, u64 new_size, u64 flags) {
  if (new_size > GATE_VA) return false;
  for (u64 va = page_ceil(size); va < new_size; va += PGSIZE) {
    void *frame = kalloc_zeroed();
    if (frame && map_page(root, va, frame, flags)) continue;
    if (frame) kfree(frame);
    vm_shrink(root, va, size);
    return false;
  }
  return true;
}

void vm_shrink(pte_t *root, u64 size, u64 new_size) {
  for (u64 va = page_ceil(new_size); va < size; va += PGSIZE) {
    pte_t *entry = pte_find(root, va);
    void *frame = pte_frame(*entry);
    *entry = 0;
    kfree(frame);
  }
}

// Gives the child the page that the parent's `entry` maps.
static bool inherit_page(pte_t *entry, pte_t *child, u64 va) {
  void *copy = kalloc();
  if (!copy) return false;
  memcpy(copy, pte_frame(*entry), PGSIZE);
  if (map_page(child, va, copy, pte_flags(*entry))) return true;
  kfree(copy);
  return false;
}

// Makes the empty space `child` a duplicate of `parent`. On failure it is left empty.
bool uvmcopy(pte_t *parent, pte_t *child, u64 size) {
  u64 done = 0;
  while (done < size && inherit_page(pte_find(parent, done), child, done)) done += PGSIZE;
  if (done < size) vm_shrink(child, done, 0);
  return done >= size;
}

// Where the kernel finds the byte at `va`, or null unless the process has that access to it.
static u8 *user_byte(pte_t *root, u64 va, u64 access) {
  pte_t *entry = pte_find(root, va);
  if (!entry || !pte_has(*entry, PTE_U | access)) return NULL;
  return pte_frame(*entry) + va % PGSIZE;
}

// Writes to user memory, as far as the process itself could.
bool copyout(pte_t *root, u64 user_to, const void *from, u64 length) {
  for (u64 done = 0, step; done < length; done += step) {
    u64 va = user_to + done;
    u8 *to = user_byte(root, va, PTE_W);
    if (!to) return false;
    step = min(length - done, PGSIZE - va % PGSIZE);
    memcpy(to, from + done, step);
  }
  return true;
}

bool copyin(pte_t *root, void *to, u64 user_from, u64 length) {
  for (u64 done = 0, step; done < length; done += step) {
    u64 va = user_from + done;
    u8 *from = user_byte(root, va, PTE_R);
    if (!from) return false;
    step = min(length - done, PGSIZE - va % PGSIZE);
    memcpy(to + done, from, step);
  }
  return true;
}

// Returns the string's size with its terminator, or -1 if it is unreadable or does not fit.
int copyin_string(pte_t *root, char *to, u64 user_from, u32 room) {
  for (u32 size = 0; size < room && copyin(root, &to[size], user_from + size, 1);)
    if (to[size++] == 0) return size;
  return -1;
}
