// What a user program can call. A system call that fails returns -1.
#pragma once

#include "kernel/stat.h"
#include "kernel/stats.h"

enum { STDIN, STDOUT, STDERR };
enum { O_RDONLY };

#define PAGE 4096
#define SBRK_FAILED ((char *)-1)

// System calls
int chdir(const char *path);
int close(int fd);
int dup(int fd);
int exec(const char *path, char **argv);
__attribute__((noreturn)) void exit(int status);
int foreground(void); // lets Ctrl-C kill the caller and its future children
int fork(void);
int fstat(int fd, struct stat *stat);
int getpid(void);
int kill(int pid);
int open(const char *path, int mode);
int pipe(int fds[2]);
int procinfo(struct procinfo *table, int room); // returns how many entries it filled
int read(int fd, void *to, int length);
char *sbrk(int change);
int sleep(int ticks);
int uptime(void); // in ticks
int wait(int *status);
int write(int fd, const void *from, int length);

// runtime.c
void *memset(void *to, int byte, size_t length);
void *memcpy(void *to, const void *from, size_t length);
bool same_text(const char *a, const char *b);
int parse_number(const char *text);

// print.c; kernel/format.h lists the conversions
void printf(const char *spec, ...) __attribute__((format(printf, 1, 2)));
__attribute__((noreturn)) void die(const char *spec, ...) __attribute__((format(printf, 1, 2)));
