// What each part of the kernel offers to the others. Contracts stand at the definitions.
//
// The kernel runs with interrupts off: they are taken from user mode, or polled by an idle
// hart. So kernel code loses its hart only by blocking, and a spinlock need not mask anything.
#pragma once

// The machine
#include "kernel/memlayout.h"
#include "kernel/riscv.h"

// What user programs see too
#include "kernel/fs.h"
#include "kernel/stat.h"
#include "kernel/stats.h"

#define NORETURN __attribute__((noreturn))

// A zeroed lock is free. The name is for debuggers.
struct spinlock {
  u32 taken;
  const char *name;
};

// Processes in arrival order: those ready to run, or those waiting for one event.
struct queue {
  struct proc *first, *last;
};

// The user registers, saved at the top of the kernel stack. gate.S knows this layout.
struct user_regs {
  u64 pc, ra, sp, gp, tp, t0_to_t2[3], s0, s1, a[8], s2_to_s11[10], t3_to_t6[4];
  struct hart *hart;
  u64 satp;
};

struct proc {
  // Guarded by sched_lock.
  enum proc_state state;
  int pid, exit_status;
  char name[NAME_SIZE];
  bool killed;
  bool foreground; // Ctrl-C kills it
  struct proc *parent;
  struct queue child_exits;
  struct queue *queue; // the one that it stands in, if any
  struct proc *behind; // the next in that queue
  void *kernel_sp;     // while it is off the harts
  u64 created_at, cpu_time;

  // Changed only by the process itself, or by its parent before it first runs.
  pte_t *pagetable;
  u64 heap_start, sz; // the heap ends at sz, and so does the address space
  struct user_regs *regs;
  struct file *fds[MAX_FDS];
  u32 cwd;
};

struct hart {
  void *idle_sp; // first, for switch.S
  struct proc *running;
  u64 running_since;
  int id;
  bool asleep;
};

// An open file. What it is shows in its operations; one that is null is not allowed.
struct file {
  int (*read)(struct file *, u64 user_to, u32 length);
  int (*write)(struct file *, u64 user_from, u32 length);
  void (*close)(struct file *);
  struct pipe *pipe;
  u32 inum, position;
  struct spinlock position_lock;
  int users;
};

static inline struct hart *this_hart(void) {
  struct hart *hart;
  asm volatile("mv %0, tp" : "=r"(hart));
  return hart;
}

static inline struct proc *current(void) {
  return this_hart()->running;
}

// spinlock.c
void spin_lock(struct spinlock *lock);
void spin_unlock(struct spinlock *lock);

// bytes.c
void *memset(void *to, int byte, size_t length);
void *memcpy(void *to, const void *from, size_t length);

// print.c
void print_bytes(const char *bytes, u32 length);
void printf(const char *spec, ...) __attribute__((format(printf, 1, 2)));
NORETURN void panic(char *why);

// kalloc.c
void kalloc_init(void);
void *kalloc(void);
void *kalloc_zeroed(void);
void kfree(void *frame);

// paging.c
pte_t *pte_find(pte_t *root, u64 va);
bool map_page(pte_t *root, u64 va, void *frame, u64 flags);
void paging_init(void);
void paging_enable(void);

// vm.c
pte_t *vm_create(void);
void vm_destroy(pte_t *root, u64 size);
bool vm_grow(pte_t *root, u64 size, u64 new_size, u64 flags);
void vm_shrink(pte_t *root, u64 size, u64 new_size);
bool uvmcopy(pte_t *parent, pte_t *child, u64 size);
bool copyout(pte_t *root, u64 user_to, const void *from, u64 length);
bool copyin(pte_t *root, void *to, u64 user_from, u64 length);
int copyin_string(pte_t *root, char *to, u64 user_from, u32 room);

// sched.c
extern struct spinlock sched_lock;
extern struct hart harts[NCPU];
void sched_admit(struct proc *p);
void sched_unblock(struct proc *p);
void sched_leave(enum proc_state state, struct queue *queue);
void sched_yield(void);
NORETURN void sched_idle(void);
bool wait_on(struct queue *queue, struct spinlock *held);
void wake_all(struct queue *queue);

// proc.c
extern struct proc proc[NPROC];
void proc_start_init(void);
int proc_fork(void);
NORETURN void proc_exit(int status);
int proc_wait(u64 user_status);
int proc_kill(int pid);
void proc_kill_foreground(void);
i64 proc_sbrk(int change);

// exec.c
int exec(struct proc *p, const char *path, u64 user_argv);

// trap.c
void trap_init_hart(void);
bool serve_interrupts(void);
NORETURN void resume_user(void);

// clock.c
u64 clock_ticks(void);
void clock_update(void);
void clock_poke(int hart);
int clock_sleep(int ticks);

// syscall.c
i64 dispatch_syscall(u64 number, const u64 *arg);

// stats.c
int stats_processes(u64 user_table, int room);

// console.c
void console_init(void);
void console_interrupt(void);
struct file *console_open(void);

// disk.c
void disk_init(void);
void disk_read(void *to, u64 position, u32 length);

// fs.c
void fs_init(void);
struct dinode fs_inode(u32 inum);
u32 fs_read(const struct dinode *inode, void *to, u64 offset, u32 length);
u32 fs_resolve(u32 directory, const char *path);

// file.c
struct file *file_create(struct file description);
struct file *file_open(const char *path);
struct file *file_share(struct file *file);
void file_release(struct file *file);
struct file *fd_lookup(int fd);
int fd_install(struct file *file);
int fd_close(int fd);

// pipe.c
int pipe_create(u64 user_fds);
