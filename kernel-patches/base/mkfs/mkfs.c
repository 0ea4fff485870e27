// mkfs IMAGE FILE...: writes a disk whose root directory holds the files.
// A file is stored under its last component, less a leading underscore.
// The image is built in memory, in the host's byte order, which must be little-endian.

#include <err.h>
#include <stdio.h>
#include <string.h>

#include "kernel/fs.h"
#include "kernel/param.h"
#include "kernel/stat.h"

#define NINODES 200

enum {
  LOG_START = 2,
  INODE_START = LOG_START + LOGSIZE,
  BITMAP_START = INODE_START + NINODES * sizeof(struct dinode) / BSIZE + 1,
  DATA_START = BITMAP_START + FSSIZE / (8 * BSIZE) + 1,
};

static u8 disk[FSSIZE][BSIZE];
static u32 blocks_used = DATA_START;

static u32 take_block(void) {
  if (blocks_used == FSSIZE) errx(1, "the files need more than %d blocks", FSSIZE);
  return blocks_used++;
}

static void store(u32 inum, u16 type, const void *contents, u32 size) {
  struct dinode inode = {.type = type, .nlink = 1, .size = size};
  u32 blocks[MAXFILE] = {0}, count = 0;
  for (u32 at = 0; at < size; at += BSIZE) {
    blocks[count] = take_block();
    memcpy(disk[blocks[count++]], contents + at, min(size - at, BSIZE));
  }
  memcpy(inode.addrs, blocks, NDIRECT * sizeof(u32));
  if (count > NDIRECT) {
    inode.addrs[NDIRECT] = take_block();
    memcpy(disk[inode.addrs[NDIRECT]], &blocks[NDIRECT], BSIZE);
  }
  memcpy((u8 *)disk + INODE_START * BSIZE + inum * sizeof inode, &inode, sizeof inode);
}

static struct dirent import(u32 inum, const char *path) {
  static u8 contents[MAXFILE * BSIZE + 1];
  FILE *file = fopen(path, "rb");
  if (!file) err(1, "%s", path);
  size_t size = fread(contents, 1, sizeof contents, file);
  if (ferror(file)) err(1, "%s", path);
  if (size == sizeof contents) errx(1, "%s is too large for an inode", path);
  fclose(file);
  store(inum, T_FILE, contents, size);

  const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
  name += *name == '_';
  struct dirent entry = {.inum = inum};
  memcpy(entry.name, name, min(strlen(name), DIRSIZ));
  return entry;
}

int main(int count, char **words) {
  if (count < 2 || count > NINODES) errx(2, "usage: mkfs IMAGE FILE... (fewer than %d)", NINODES - 1);

  // Word 2 onwards are the files. Each becomes the inode, and the root's entry, of that number.
  static struct dirent root[NINODES] = {{ROOTINO, "."}, {ROOTINO, ".."}};
  for (int inum = 2; inum < count; inum++) root[inum] = import(inum, words[inum]);
  store(ROOTINO, T_DIR, root, count * sizeof *root);

  u8 *bitmap = (u8 *)disk + BITMAP_START * BSIZE;
  for (u32 block = 0; block < blocks_used; block++) bitmap[block / 8] |= 1 << block % 8;
  struct superblock layout = {FSMAGIC, FSSIZE,    FSSIZE - DATA_START, NINODES,
                              LOGSIZE, LOG_START, INODE_START,         BITMAP_START};
  memcpy(disk[1], &layout, sizeof layout);

  FILE *image = fopen(words[1], "wb");
  if (!image || !fwrite(disk, sizeof disk, 1, image) || fclose(image)) err(1, "%s", words[1]);
}
