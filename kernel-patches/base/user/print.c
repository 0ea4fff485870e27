// Formatted output. A short message takes one write, so that it is not mixed with others.

#include "kernel/format.h"
#include "user/user.h"

struct output {
  int fd, length;
  char pending[128];
};

static void flush(struct output *output) {
  if (output->length) write(output->fd, output->pending, output->length);
  output->length = 0;
}

static void append(void *sink, char c) {
  struct output *output = sink;
  if (output->length == sizeof output->pending) flush(output);
  output->pending[output->length++] = c;
}

void printf(const char *spec, ...) {
  struct output output = {.fd = STDOUT};
  va_list values;
  va_start(values, spec);
  format(append, &output, spec, values);
  va_end(values);
  flush(&output);
}

// Prints a line on standard error, and exits with status 1.
void die(const char *spec, ...) {
  struct output output = {.fd = STDERR};
  va_list values;
  va_start(values, spec);
  format(append, &output, spec, values);
  va_end(values);
  append(&output, '\n');
  flush(&output);
  exit(1);
}
