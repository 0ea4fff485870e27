// Says "ready", then echoes its input in capitals. "!N" finishes with code 64 * N, and "#" stops for good.
#include "bare.h"

static char get(void) {
  while (!(AT(u8, UART + 5) & 1)) {}
  return AT(u8, UART);
}

void main(void) {
  say("ready");
  for (;;) {
    char letter = get();
    if (letter == '!') AT(u32, 0x100000) = (get() - '0') * 64 << 16 | 0x3333;
    while (letter == '#') asm volatile("wfi");
    if (letter < ' ' && letter != '\n') say("control %x", (u64)letter);
    else put(letter >= 'a' ? letter - 32 : letter);
  }
}
