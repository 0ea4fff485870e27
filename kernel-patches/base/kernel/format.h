// The formatter behind both printfs, the kernel's and the user library's.
// It knows %d, %u and %x (each also with l), %s, %c and %%, with a width: %5d, %02d, %-8s.
#pragma once

#include <stdarg.h>

#include "kernel/types.h"

typedef void emit_fn(void *sink, char c);

// Writes the digits backwards, so that they end just before `tail`, and returns their start.
static char *format_digits(char *tail, u64 value, u32 radix) {
  u32 digit = value % radix;
  *--tail = digit < 10 ? '0' + digit : 'a' + digit - 10;
  return value < radix ? tail : format_digits(tail, value / radix, radix);
}

static void format(emit_fn *emit, void *sink, const char *spec, va_list values) {
  while (*spec) {
    if (*spec != '%') {
      emit(sink, *spec++);
      continue;
    }
    bool left = *++spec == '-';
    spec += left;
    char padding = *spec == '0' ? '0' : ' ';
    int width = 0;
    for (; *spec >= '0' && *spec <= '9'; spec++) width = 10 * width + (*spec - '0');
    bool wide = *spec == 'l';
    spec += wide;
    char kind = *spec ? *spec++ : '%';

    char scratch[24];
    char *text = &scratch[sizeof scratch - 1];
    *text = 0;
    if (kind == 'd') {
      i64 number = wide ? va_arg(values, i64) : va_arg(values, int);
      text = format_digits(text, number < 0 ? -(u64)number : number, 10);
      if (number < 0) *--text = '-';
    } else if (kind == 'u' || kind == 'x') {
      u64 number = wide ? va_arg(values, u64) : va_arg(values, u32);
      text = format_digits(text, number, kind == 'x' ? 16 : 10);
    } else if (kind == 's') {
      text = va_arg(values, char *);
    } else {
      *--text = kind == 'c' ? va_arg(values, int) : kind;
    }

    for (char *c = text; *c; c++) width--;
    for (; !left && width > 0; width--) emit(sink, padding);
    while (*text) emit(sink, *text++);
    for (; width > 0; width--) emit(sink, ' ');
  }
}
