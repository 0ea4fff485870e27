// The first process. It keeps a shell running, and collects orphans meanwhile.

#include "user/user.h"

int main(void) {
  int shell = -1;
  while (true) {
    if (shell < 0) shell = fork();
    if (shell == 0) {
      exec("/sh", (char *[]){"sh", NULL});
      die("init: cannot run /sh");
    }
    if (shell < 0) sleep(TICKS_PER_SECOND);
    else if (wait(NULL) == shell) shell = -1;
  }
}
