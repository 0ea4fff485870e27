// cat [FILE...]: copies the files, or standard input, to standard output.

#include "user/user.h"

static bool copy(int from) {
  static char piece[1024];
  while (true) {
    int length = read(from, piece, sizeof piece);
    if (length <= 0) return length == 0;
    if (write(STDOUT, piece, length) < length) return false;
  }
}

int main(int count, char **words) {
  if (count < 2) return !copy(STDIN);
  while (*++words) {
    int file = open(*words, O_RDONLY);
    if (file < 0 || !copy(file)) die("cat: cannot copy %s", *words);
    close(file);
  }
  return 0;
}
