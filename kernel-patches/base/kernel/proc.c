// The lives of processes: fork, exit, wait and kill.

#include "kernel/kernel.h"

#define EACH_PROC(p) for (struct proc *p = proc; p != proc + NPROC; p++)

struct proc proc[NPROC];
static struct proc *const init = &proc[0];

// Returns a blank process with a pid of its own, or null when the table is full.
static struct proc *claim_slot(struct proc *parent) {
  static int last_pid;
  spin_lock(&sched_lock);
  int slot = 0;
  while (slot < NPROC && proc[slot].state != PROC_FREE) slot++;
  if (slot < NPROC) {
    proc[slot] = (struct proc){
        .state = PROC_NEW,
        .pid = ++last_pid,
        .parent = parent,
        .foreground = parent && parent->foreground,
        .created_at = csr_read(time),
        .regs = (struct user_regs *)KSTACK_TOP(slot) - 1,
    };
    if (parent) memcpy(proc[slot].name, parent->name, NAME_SIZE);
  }
  spin_unlock(&sched_lock);
  return slot < NPROC ? &proc[slot] : NULL;
}

static void release_slot(struct proc *p) {
  spin_lock(&sched_lock);
  p->state = PROC_FREE;
  p->parent = NULL;
  spin_unlock(&sched_lock);
}

// Starts /init, with the console as its descriptors 0, 1 and 2.
void proc_start_init(void) {
  claim_slot(NULL);
  init->cwd = ROOTINO;
  for (int fd = 0; fd <= 2; fd++) init->fds[fd] = console_open();
  if (exec(init, "/init", 0) < 0) panic("cannot run /init");
  sched_admit(init);
}

int proc_fork(void) {
  struct proc *self = current(), *child = claim_slot(self);
  if (!child) return -1;
  pte_t *space = vm_create();
  if (!space || !uvmcopy(self->pagetable, space, self->sz)) {
    if (space) vm_destroy(space, 0);
    release_slot(child);
    return -1;
  }
  child->pagetable = space;
  child->sz = self->sz;
  child->heap_start = self->heap_start;
  child->cwd = self->cwd;
  for (int fd = 0; fd < MAX_FDS; fd++) child->fds[fd] = file_share(self->fds[fd]);
  *child->regs = *self->regs;
  child->regs->a[0] = 0;
  sched_admit(child);
  return child->pid; // the slot stays the child's until this process waits
}

// Has a parent look again at its children. The caller holds sched_lock.
static void notify(struct proc *parent) {
  if (parent->queue == &parent->child_exits) sched_unblock(parent);
}

// Gives back everything at once, so that a zombie holds only its slot.
void proc_exit(int status) {
  struct proc *self = current();
  if (self == init) panic("/init has ended");
  for (int fd = 0; fd < MAX_FDS; fd++) fd_close(fd);
  pte_t *space = self->pagetable;
  self->pagetable = NULL;
  vm_destroy(space, self->sz);
  self->sz = 0;

  spin_lock(&sched_lock);
  EACH_PROC(orphan) {
    if (orphan->parent != self) continue;
    orphan->parent = init;
    notify(init);
  }
  self->exit_status = status;
  notify(self->parent);
  sched_leave(PROC_ZOMBIE, NULL);
  panic("a zombie was scheduled");
}

// Blocks until a child has exited. Returns null if there is none to wait for, or when killed.
static struct proc *await_zombie(struct proc *self) {
  while (!self->killed) {
    int living = 0;
    EACH_PROC(child) {
      if (child->parent != self) continue;
      if (child->state == PROC_ZOMBIE) return child;
      living++;
    }
    if (living == 0) break;
    sched_leave(PROC_BLOCKED, &self->child_exits);
  }
  return NULL;
}

// If the status cannot be stored, the child stays a zombie for another try.
int proc_wait(u64 user_status) {
  spin_lock(&sched_lock);
  struct proc *zombie = await_zombie(current());
  spin_unlock(&sched_lock);
  if (!zombie) return -1;
  int pid = zombie->pid, status = zombie->exit_status;
  if (user_status && !copyout(current()->pagetable, user_status, &status, sizeof status)) return -1;
  release_slot(zombie);
  return pid;
}

// The victim exits when it is next about to enter user mode. The caller holds sched_lock.
static void condemn(struct proc *victim) {
  victim->killed = true;
  if (victim->state == PROC_BLOCKED) sched_unblock(victim);
}

int proc_kill(int pid) {
  int result = -1;
  spin_lock(&sched_lock);
  EACH_PROC(victim) {
    if (victim == init || victim->state == PROC_FREE || victim->pid != pid) continue;
    condemn(victim);
    result = 0;
  }
  spin_unlock(&sched_lock);
  return result;
}

void proc_kill_foreground(void) {
  spin_lock(&sched_lock);
  EACH_PROC(victim) {
    if (victim != init && victim->foreground) condemn(victim);
  }
  spin_unlock(&sched_lock);
}

// Moves the end of the heap, and returns where it was, or -1.
i64 proc_sbrk(int change) {
  struct proc *self = current();
  i64 before = self->sz, after = before + change;
  if (after < (i64)self->heap_start) return -1;
  if (after < before) vm_shrink(self->pagetable, before, after);
  else if (!vm_grow(self->pagetable, before, after, PTE_U | PTE_R | PTE_W)) return -1;
  self->sz = after;
  return before;
}
