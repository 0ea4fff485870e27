// Open files, which fork and dup share, and the descriptors that name them.

#include "kernel/kernel.h"

static struct spinlock files_lock = {.name = "files"}; // guards every `users`
static struct file files[MAX_FILES];

// Returns a file like `description` with one user, or null when too many are open.
struct file *file_create(struct file description) {
  struct file *created = NULL;
  description.users = 1;
  spin_lock(&files_lock);
  for (int index = 0; index < MAX_FILES && !created; index++)
    if (files[index].users == 0) created = &files[index];
  if (created) *created = description;
  spin_unlock(&files_lock);
  return created;
}

// Adds a user to a file, which may be null.
struct file *file_share(struct file *file) {
  if (!file) return NULL;
  spin_lock(&files_lock);
  file->users++;
  spin_unlock(&files_lock);
  return file;
}

void file_release(struct file *file) {
  spin_lock(&files_lock);
  file->users--;
  struct file last_seen = *file; // the slot may be reused as soon as the lock is free
  spin_unlock(&files_lock);
  if (last_seen.users == 0 && last_seen.close) last_seen.close(&last_seen);
}

static int read_from_disk(struct file *file, u64 user_to, u32 length) {
  struct dinode inode = fs_inode(file->inum);
  char piece[256];
  u32 done = 0, step;
  spin_lock(&file->position_lock);
  while ((step = fs_read(&inode, piece, file->position, min(length - done, sizeof piece)))) {
    if (!copyout(current()->pagetable, user_to + done, piece, step)) break;
    file->position += step;
    done += step;
  }
  spin_unlock(&file->position_lock);
  return step && !done ? -1 : done;
}

struct file *file_open(const char *path) {
  u32 inum = fs_resolve(current()->cwd, path);
  return inum ? file_create((struct file){.read = read_from_disk, .inum = inum}) : NULL;
}

struct file *fd_lookup(int fd) {
  return (u32)fd < MAX_FDS ? current()->fds[fd] : NULL;
}

// Hands the caller's use of `file` to the lowest free descriptor. Returns that, or -1 if the
// file is null or no descriptor is free; the use is given up either way.
int fd_install(struct file *file) {
  if (!file) return -1;
  int fd = 0;
  while (fd_lookup(fd)) fd++;
  if (fd == MAX_FDS) {
    file_release(file);
    return -1;
  }
  current()->fds[fd] = file;
  return fd;
}

int fd_close(int fd) {
  struct file *file = fd_lookup(fd);
  if (!file) return -1;
  current()->fds[fd] = NULL;
  file_release(file);
  return 0;
}
