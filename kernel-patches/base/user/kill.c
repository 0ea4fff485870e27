// kill PID...: ends those processes.

#include "user/user.h"

int main(int count, char **words) {
  if (count < 2) die("kill: which process?");
  while (*++words)
    if (kill(parse_number(*words)) < 0) die("kill: no process %s", *words);
  return 0;
}
