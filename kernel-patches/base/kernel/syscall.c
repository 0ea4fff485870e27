// From a system call's number and raw arguments to the function that does the work.

#include "kernel/syscall.h"
#include "kernel/kernel.h"

static int transfer(int fd, u64 buffer, int length, bool writing) {
  struct file *file = fd_lookup(fd);
  if (!file || length < 0) return -1;
  int (*operation)(struct file *, u64, u32) = writing ? file->write : file->read;
  return operation ? operation(file, buffer, length) : -1;
}

static int describe(int fd, u64 user_stat) {
  struct file *file = fd_lookup(fd);
  if (!file) return -1;
  struct dinode inode = file->inum ? fs_inode(file->inum) : (struct dinode){.type = T_DEVICE};
  struct stat stat;
  memset(&stat, 0, sizeof stat);
  stat.ino = file->inum;
  stat.type = inode.type;
  stat.nlink = inode.nlink;
  stat.size = inode.size;
  return copyout(current()->pagetable, user_stat, &stat, sizeof stat) ? 0 : -1;
}

static int change_directory(const char *path) {
  u32 inum = fs_resolve(current()->cwd, path);
  if (!inum || fs_inode(inum).type != T_DIR) return -1;
  current()->cwd = inum;
  return 0;
}

// The calls whose first argument is a path.
static int path_call(u64 number, u64 user_path, u64 second) {
  char path[MAX_PATH];
  if (copyin_string(current()->pagetable, path, user_path, sizeof path) < 0) return -1;
  if (number == SYS_exec) return exec(current(), path, second);
  if (number == SYS_chdir) return change_directory(path);
  bool read_only = (int)second == 0;
  return read_only ? fd_install(file_open(path)) : -1;
}

static int enter_foreground(void) {
  spin_lock(&sched_lock);
  current()->foreground = true;
  spin_unlock(&sched_lock);
  return 0;
}

i64 dispatch_syscall(u64 number, const u64 *arg) {
  switch (number) {
    case SYS_fork: return proc_fork();
    case SYS_exit: proc_exit(arg[0]);
    case SYS_wait: return proc_wait(arg[0]);
    case SYS_kill: return proc_kill(arg[0]);
    case SYS_getpid: return current()->pid;
    case SYS_sbrk: return proc_sbrk(arg[0]);
    case SYS_exec:
    case SYS_chdir:
    case SYS_open: return path_call(number, arg[0], arg[1]);
    case SYS_close: return fd_close(arg[0]);
    case SYS_read: return transfer(arg[0], arg[1], arg[2], false);
    case SYS_write: return transfer(arg[0], arg[1], arg[2], true);
    case SYS_dup: return fd_install(file_share(fd_lookup(arg[0])));
    case SYS_pipe: return pipe_create(arg[0]);
    case SYS_fstat: return describe(arg[0], arg[1]);
    case SYS_uptime: return clock_ticks();
    case SYS_sleep: return clock_sleep(arg[0]);
    case SYS_foreground: return enter_foreground();
    case SYS_procinfo: return stats_processes(arg[0], arg[1]);
    default: return -1;
  }
}
