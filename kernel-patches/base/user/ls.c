// ls: lists the current directory, with sizes in bytes.

#include "kernel/fs.h"
#include "user/user.h"

int main(void) {
  int directory = open(".", O_RDONLY);
  for (struct dirent entry; read(directory, &entry, sizeof entry) > 0;) {
    if (!entry.inum) continue;
    char name[DIRSIZ + 1] = {0};
    memcpy(name, entry.name, DIRSIZ);
    struct stat about;
    int file = open(name, O_RDONLY);
    if (fstat(file, &about) < 0) die("ls: cannot examine %s", name);
    printf("%8lu %s%s\n", about.size, name, about.type == T_DIR ? "/" : "");
    close(file);
  }
  return 0;
}
