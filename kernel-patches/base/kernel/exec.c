// Loading an ELF program. The new address space is built on the side, so a failure leaves
// the process as it was.

#include "kernel/kernel.h"

// The ELF-64 headers, with the field names of the System V ABI.
struct elf_header {
  u32 signature, rest_of_ident[3];
  u16 e_type, e_machine;
  u32 e_version;
  u64 e_entry, e_phoff, e_shoff;
  u32 e_flags;
  u16 e_ehsize, e_phentsize, e_phnum;
};
struct elf_segment {
  u32 p_type, p_flags;
  u64 p_offset, p_vaddr, p_paddr, p_filesz, p_memsz, p_align;
};
enum { ELF_SIGNATURE = 0x464c457f, PT_LOAD = 1, PF_X = 1, PF_W = 2 };

// The most that the arguments' text may take of the one stack page.
#define ARGUMENT_ROOM (PGSIZE / 2)

struct image {
  pte_t *root;
  u64 size, entry, sp;
};

static bool extend(struct image *image, u64 size, u64 flags) {
  if (!vm_grow(image->root, image->size, size, flags)) return false;
  image->size = size;
  return true;
}

// Segments must come in rising order. Two may share a page, which then allows what either does.
static bool load_segment(struct image *image, struct dinode *file, struct elf_segment *segment) {
  u64 start = segment->p_vaddr, stop = start + segment->p_memsz;
  if (start < image->size || stop < start || segment->p_filesz > segment->p_memsz) return false;
  u64 flags = PTE_U | PTE_R;
  if (segment->p_flags & PF_W) flags |= PTE_W;
  if (segment->p_flags & PF_X) flags |= PTE_X;
  if (!extend(image, stop, flags)) return false;
  *pte_find(image->root, start) |= flags;

  for (u64 done = 0, step; done < segment->p_filesz; done += step) {
    u64 va = start + done;
    u8 *to = pte_frame(*pte_find(image->root, va)) + va % PGSIZE;
    step = min(segment->p_filesz - done, PGSIZE - va % PGSIZE);
    if (fs_read(file, to, segment->p_offset + done, step) < step) return false;
  }
  return true;
}

static bool load_program(struct image *image, struct dinode *file) {
  struct elf_header header;
  if (fs_read(file, &header, 0, sizeof header) < sizeof header) return false;
  if (header.signature != ELF_SIGNATURE) return false;
  image->entry = header.e_entry;
  for (u64 index = 0; index < header.e_phnum; index++) {
    struct elf_segment segment;
    u64 offset = header.e_phoff + index * header.e_phentsize;
    if (fs_read(file, &segment, offset, sizeof segment) < sizeof segment) return false;
    bool wanted = segment.p_type == PT_LOAD && segment.p_memsz > 0;
    if (wanted && !load_segment(image, file, &segment)) return false;
  }
  return true;
}

// Adds the guard and the stack, and puts on the stack the arguments that `user_argv` lists in
// the space `old`: the vector at sp, the strings above it. Returns their number, or -1.
static int build_stack(struct image *image, pte_t *old, u64 user_argv) {
  u64 stack = page_ceil(image->size) + PGSIZE;
  if (!extend(image, stack, PTE_R | PTE_W)) return -1;
  if (!extend(image, stack + PGSIZE, PTE_U | PTE_R | PTE_W)) return -1;
  char *frame = pte_frame(*pte_find(image->root, stack));

  // The strings are gathered at the bottom of the page, until their total size is known.
  u64 vector[MAX_ARGS + 1], used = 0;
  int count = 0;
  for (; user_argv; count++) {
    u64 string;
    if (!copyin(old, &string, user_argv + count * sizeof string, sizeof string)) return -1;
    if (!string) break;
    int size = copyin_string(old, frame + used, string, ARGUMENT_ROOM - used);
    if (size < 0 || count == MAX_ARGS) return -1;
    vector[count] = used;
    used += size;
  }
  u64 strings_at = PGSIZE - used, vector_size = (count + 1) * sizeof(u64);
  u64 vector_at = (strings_at - vector_size) / 16 * 16;
  for (int index = 0; index < count; index++) vector[index] += stack + strings_at;
  vector[count] = 0;
  memcpy(frame + strings_at, frame, used);
  memcpy(frame + vector_at, vector, vector_size);
  image->sp = stack + vector_at;
  return count;
}

static void name_after(struct proc *p, const char *path) {
  spin_lock(&sched_lock);
  u32 length = 0;
  for (; *path; path++) {
    if (*path == '/') length = 0;
    else if (length < NAME_SIZE - 1) p->name[length++] = *path;
  }
  p->name[length] = 0;
  spin_unlock(&sched_lock);
}

// Replaces the program of `p`. Returns the new program's argc, or -1.
int exec(struct proc *p, const char *path, u64 user_argv) {
  u32 inum = fs_resolve(p->cwd, path);
  if (!inum) return -1;
  struct dinode file = fs_inode(inum);
  struct image image = {.root = vm_create()};
  if (!image.root) return -1;
  int count = load_program(&image, &file) ? build_stack(&image, p->pagetable, user_argv) : -1;
  if (count < 0) {
    vm_destroy(image.root, image.size);
    return -1;
  }

  struct image old = {.root = p->pagetable, .size = p->sz};
  p->pagetable = image.root;
  p->heap_start = p->sz = image.size;
  *p->regs = (struct user_regs){.pc = image.entry, .sp = image.sp, .a = {count, image.sp}};
  name_after(p, path);
  if (old.root) vm_destroy(old.root, old.size);
  return count;
}
