// Where every program starts, and a few helpers.

#include "user/user.h"

int main(int count, char **words);

void start(int count, char **words) {
  exit(main(count, words));
}

void *memset(void *to, int byte, size_t length) {
  for (u8 *at = to, *stop = at + length; at != stop; at++) *at = byte;
  return to;
}

void *memcpy(void *to, const void *from, size_t length) {
  const u8 *source = from;
  for (u8 *at = to, *stop = at + length; at != stop; at++) *at = *source++;
  return to;
}

bool same_text(const char *a, const char *b) {
  for (; *a == *b; a++, b++)
    if (*a == 0) return true;
  return false;
}

// Returns -1 unless the text is one to nine decimal digits.
int parse_number(const char *text) {
  int value = 0, digits = 0;
  for (; text[digits]; digits++) {
    u32 digit = text[digits] - '0';
    if (digit > 9 || digits == 9) return -1;
    value = 10 * value + digit;
  }
  return digits ? value : -1;
}
