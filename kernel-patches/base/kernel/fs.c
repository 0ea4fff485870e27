// Files and directories. The disk never changes, so inodes are plain values and need no locks.

#include "kernel/kernel.h"

static struct superblock layout;

void fs_init(void) {
  disk_read(&layout, BSIZE, sizeof layout);
  if (layout.magic != FSMAGIC) panic("the disk holds no file system");
}

struct dinode fs_inode(u32 inum) {
  struct dinode inode;
  disk_read(&inode, (u64)layout.inodestart * BSIZE + inum * sizeof inode, sizeof inode);
  return inode;
}

// Where on the disk the file's byte at `offset` is.
static u64 locate(const struct dinode *inode, u64 offset) {
  u64 index = offset / BSIZE, list = (u64)inode->addrs[NDIRECT] * BSIZE;
  u32 block;
  if (index < NDIRECT) block = inode->addrs[index];
  else disk_read(&block, list + (index - NDIRECT) * sizeof block, sizeof block);
  return (u64)block * BSIZE + offset % BSIZE;
}

// Returns how many bytes it read: fewer than `length` only at the end of the file.
u32 fs_read(const struct dinode *inode, void *to, u64 offset, u32 length) {
  length = offset < inode->size ? min(length, inode->size - offset) : 0;
  for (u32 done = 0, step; done < length; done += step) {
    u64 position = locate(inode, offset + done);
    step = min(length - done, BSIZE - position % BSIZE);
    disk_read(to + done, position, step);
  }
  return length;
}

// Only the first DIRSIZ characters of a name count.
static bool is_named(const struct dirent *entry, const char *name, u32 length) {
  u32 same = 0;
  while (same < min(length, DIRSIZ) && entry->name[same] == name[same]) same++;
  return same == DIRSIZ || (same == length && entry->name[same] == 0);
}

static u32 find_entry(u32 directory, const char *name, u32 length) {
  struct dinode inode = fs_inode(directory);
  if (inode.type != T_DIR) return 0;
  struct dirent entry;
  for (u64 at = 0; fs_read(&inode, &entry, at, sizeof entry) == sizeof entry; at += sizeof entry)
    if (entry.inum && is_named(&entry, name, length)) return entry.inum;
  return 0;
}

// Returns the number of the inode that `path` leads to from `directory`, or 0.
u32 fs_resolve(u32 directory, const char *path) {
  u32 reached = *path == '/' ? ROOTINO : directory;
  while (reached && *path) {
    u32 length = 0;
    while (path[length] && path[length] != '/') length++;
    if (length) reached = find_entry(reached, path, length);
    path += length ? length : 1;
  }
  return reached;
}
