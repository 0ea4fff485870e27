// Limits. Assembly files include this too, so it holds only macros.
#pragma once

#define FSSIZE 2000 // blocks on the disk
#define LOGSIZE 30  // blocks that the format reserves for a journal; never used here

#define NPROC 64
#define NCPU 8
#define MAX_FDS 16    // descriptors in one process
#define MAX_FILES 256 // open files in the system
#define MAX_ARGS 32
#define MAX_PATH 128
#define NAME_SIZE 16 // a process's name, with its terminator

#define TICKS_PER_SECOND 10
#define BOOT_STACK_SIZE 8192
