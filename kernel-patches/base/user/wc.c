// wc: counts the lines, words and bytes of standard input.

#include "user/user.h"

int main(void) {
  int lines = 0, words = 0, bytes = 0;
  for (u8 c, previous = ' '; read(STDIN, &c, 1) == 1; previous = c) {
    lines += c == '\n';
    words += c > ' ' && previous <= ' ';
    bytes++;
  }
  printf("%d %d %d\n", lines, words, bytes);
  return 0;
}
