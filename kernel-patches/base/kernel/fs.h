// The disk format. Block 1 is the superblock, which says where everything else starts.
#pragma once

#include "kernel/types.h"

#define FSMAGIC 0x10203040
#define BSIZE 1024
#define DIRSIZ 14
#define ROOTINO 1

// A directory is a file of these. A name of full length has no terminator.
struct dirent {
  u16 inum; // 0 marks an unused entry
  char name[DIRSIZ];
};

// An inode lists its first NDIRECT blocks, then one block that lists the rest.
#define NDIRECT 12
#define NINDIRECT (BSIZE / sizeof(u32))
#define MAXFILE (NINDIRECT + NDIRECT)

struct dinode {
  u16 type, major, minor, nlink;
  u32 size;
  u32 addrs[NDIRECT + 1];
};

struct superblock {
  u32 magic;
  u32 size, nblocks, ninodes, nlog;    // all blocks, data blocks, inodes, journal blocks
  u32 logstart, inodestart, bmapstart; // block numbers
};
