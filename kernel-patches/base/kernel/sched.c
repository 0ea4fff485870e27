// Who runs where: one round-robin run queue for all harts, and a wait queue for each event.
//
// A process that gives up its hart switches straight to the next one, or to the hart's idle loop.
// sched_lock is held across the switch and released by the other side, so no hart can pick up a
// process whose stack is still in use. Take it after any lock but the printer's and kalloc's.

#include "kernel/kernel.h"

// What switch_stack leaves on a suspended stack.
struct suspended {
  void (*resume)(void);
  u64 preserved[13];
};
void switch_stack(void **old_sp, void *new_sp);

struct spinlock sched_lock = {.name = "sched"};
struct hart harts[NCPU];
static struct queue run_queue;

static void enqueue(struct queue *queue, struct proc *p) {
  *(queue->first ? &queue->last->behind : &queue->first) = p;
  queue->last = p;
  p->queue = queue;
  p->behind = NULL;
}

static void dequeue(struct proc *p) {
  struct queue *queue = p->queue;
  struct proc *ahead = NULL;
  for (struct proc *q = queue->first; q != p; q = q->behind) ahead = q;
  *(ahead ? &ahead->behind : &queue->first) = p->behind;
  if (queue->last == p) queue->last = ahead;
  p->queue = NULL;
}

// Hands this hart to the first ready process, or to its idle loop if there is none.
static void run_next(void) {
  struct hart *hart = this_hart();
  struct proc *old = hart->running, *next = run_queue.first;
  u64 now = csr_read(time);
  if (old) old->cpu_time += now - hart->running_since;
  if (next) {
    dequeue(next);
    next->state = PROC_RUNNING;
  }
  hart->running = next;
  hart->running_since = now;
  if (next == old) return;
  switch_stack(old ? &old->kernel_sp : &hart->idle_sp, next ? next->kernel_sp : hart->idle_sp);
}

// Makes a new or blocked process ready, and rouses a hart for it. The caller holds sched_lock.
void sched_unblock(struct proc *p) {
  if (p->queue) dequeue(p);
  p->state = PROC_READY;
  enqueue(&run_queue, p);
  for (int id = 0; id < NCPU; id++) {
    if (!harts[id].asleep) continue;
    harts[id].asleep = false;
    clock_poke(id);
    return;
  }
}

static void first_run(void) {
  spin_unlock(&sched_lock);
  resume_user();
}

// Lets a new process start, from its user registers.
void sched_admit(struct proc *p) {
  struct suspended *start = (struct suspended *)p->regs - 1;
  *start = (struct suspended){.resume = first_run};
  spin_lock(&sched_lock);
  p->kernel_sp = start;
  sched_unblock(p);
  spin_unlock(&sched_lock);
}

// Gives up the hart, to stand in `queue` if there is one. The caller holds sched_lock, and
// holds it again on return.
void sched_leave(enum proc_state state, struct queue *queue) {
  current()->state = state;
  if (queue) enqueue(queue, current());
  run_next();
}

void sched_yield(void) {
  spin_lock(&sched_lock);
  sched_leave(PROC_READY, &run_queue);
  spin_unlock(&sched_lock);
}

// Blocks until the queue is woken, with `held` released meanwhile. A waker that holds the same
// lock cannot be missed. Returns false once the process has been killed.
bool wait_on(struct queue *queue, struct spinlock *held) {
  spin_lock(&sched_lock);
  spin_unlock(held);
  if (!current()->killed) sched_leave(PROC_BLOCKED, queue);
  bool alive = !current()->killed;
  spin_unlock(&sched_lock);
  spin_lock(held);
  return alive;
}

void wake_all(struct queue *queue) {
  spin_lock(&sched_lock);
  while (queue->first) sched_unblock(queue->first);
  spin_unlock(&sched_lock);
}

// What a hart does when no process needs it.
void sched_idle(void) {
  struct hart *hart = this_hart();
  while (true) {
    spin_lock(&sched_lock);
    hart->asleep = false;
    while (run_queue.first) run_next();
    hart->asleep = true;
    spin_unlock(&sched_lock);
    asm volatile("wfi");
    serve_interrupts();
  }
}
