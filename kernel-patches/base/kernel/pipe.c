// Pipes. Each lives in one frame, which goes back when both of its ends are closed.

#include "kernel/kernel.h"

#define CAPACITY 2048

struct pipe {
  struct spinlock lock;
  struct queue waiters; // readers and writers alike; any change wakes them all
  int open_ends;
  u32 oldest, stored;
  u8 ring[CAPACITY];
};

static int pipe_read(struct file *file, u64 user_to, u32 length) {
  struct pipe *pipe = file->pipe;
  bool ok = true;
  u32 done = 0;
  spin_lock(&pipe->lock);
  while (ok && !pipe->stored && pipe->open_ends == 2) ok = wait_on(&pipe->waiters, &pipe->lock);
  while (ok && pipe->stored && done < length) {
    u32 step = min(length - done, min(pipe->stored, CAPACITY - pipe->oldest));
    ok = copyout(current()->pagetable, user_to + done, &pipe->ring[pipe->oldest], step);
    if (!ok) break;
    pipe->oldest = (pipe->oldest + step) % CAPACITY;
    pipe->stored -= step;
    done += step;
  }
  wake_all(&pipe->waiters);
  spin_unlock(&pipe->lock);
  return ok || done ? done : -1;
}

static int pipe_write(struct file *file, u64 user_from, u32 length) {
  struct pipe *pipe = file->pipe;
  u32 done = 0;
  spin_lock(&pipe->lock);
  while (done < length && pipe->open_ends == 2) {
    u32 tail = (pipe->oldest + pipe->stored) % CAPACITY;
    u32 step = min(length - done, min(CAPACITY - pipe->stored, CAPACITY - tail));
    if (step == 0) {
      if (wait_on(&pipe->waiters, &pipe->lock)) continue;
      break;
    }
    if (!copyin(current()->pagetable, &pipe->ring[tail], user_from + done, step)) break;
    pipe->stored += step;
    done += step;
    wake_all(&pipe->waiters);
  }
  spin_unlock(&pipe->lock);
  return done == length ? done : -1;
}

static void close_end(struct file *end) {
  struct pipe *pipe = end->pipe;
  spin_lock(&pipe->lock);
  int remaining = --pipe->open_ends;
  wake_all(&pipe->waiters);
  spin_unlock(&pipe->lock);
  if (remaining == 0) kfree(pipe);
}

// Returns a descriptor for one end. If there is none, that end is closed.
static int open_end(struct file end) {
  end.close = close_end;
  struct file *file = file_create(end);
  if (!file) close_end(&end);
  return fd_install(file);
}

// Stores the descriptors of the reading and the writing end at `user_fds`.
int pipe_create(u64 user_fds) {
  struct pipe *pipe = kalloc_zeroed();
  if (!pipe) return -1;
  pipe->lock.name = "pipe";
  pipe->open_ends = 2;
  int fds[2];
  fds[0] = open_end((struct file){.pipe = pipe, .read = pipe_read});
  fds[1] = open_end((struct file){.pipe = pipe, .write = pipe_write});
  if (fds[0] >= 0 && fds[1] >= 0 && copyout(current()->pagetable, user_fds, fds, sizeof fds))
    return 0;
  fd_close(fds[0]);
  fd_close(fds[1]);
  return -1;
}
