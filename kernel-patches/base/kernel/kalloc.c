// The allocator of physical frames. It owns all RAM above the kernel's image.

#include "kernel/kernel.h"

extern char end[]; // from kernel.ld

#define POOL_START page_ceil((u64)end)

// A free frame's first word points to the next.
struct free_frame {
  struct free_frame *next;
};

struct {
  struct spinlock lock;
  struct free_frame *freelist;
} kmem = {.lock.name = "kmem"};

static void push_free(struct free_frame *frame) {
  spin_lock(&kmem.lock);
  frame->next = kmem.freelist;
  kmem.freelist = frame;
  spin_unlock(&kmem.lock);
}

static void *pop_free(void) {
  spin_lock(&kmem.lock);
  struct free_frame *frame = kmem.freelist;
  if (frame) kmem.freelist = frame->next;
  spin_unlock(&kmem.lock);
  return frame;
}

static bool in_pool(void *frame) {
  u64 address = (u64)frame;
  return address >= POOL_START && address < PHYSTOP && address == page_floor(address);
}

void kalloc_init(void) {
  for (u64 address = POOL_START; address < PHYSTOP; address += PGSIZE) push_free((void *)address);
}

// Returns a frame with stale contents, or null when memory has run out.
void *kalloc(void) {
  return pop_free();
}

void *kalloc_zeroed(void) {
  void *frame = kalloc();
  return frame ? memset(frame, 0, PGSIZE) : NULL;
}

// Gives back a frame that came from kalloc.
void kfree(void *frame) {
  if (!in_pool(frame)) panic("kfree: not a frame of the pool");
  push_free(frame);
}
