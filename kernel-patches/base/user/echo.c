// echo WORD...: prints its arguments on one line.

#include "user/user.h"

int main(int count, char **words) {
  const char *gap = "";
  while (*++words) {
    printf("%s%s", gap, *words);
    gap = " ";
  }
  printf("\n");
  return 0;
}
