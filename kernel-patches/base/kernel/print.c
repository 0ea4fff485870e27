// Output to the serial port. It is polled, so it works under any other lock.

#include "kernel/format.h"
#include "kernel/kernel.h"
#include "kernel/uart.h"

// Keeps the output of one call together.
static struct spinlock print_lock = {.name = "print"};

static void transmit(void *unused, char c) {
  while (!(UART(LSR) & LSR_CAN_SEND)) continue;
  UART(THR) = c;
}

void print_bytes(const char *bytes, u32 length) {
  spin_lock(&print_lock);
  while (length--) transmit(NULL, *bytes++);
  spin_unlock(&print_lock);
}

void printf(const char *spec, ...) {
  va_list values;
  va_start(values, spec);
  spin_lock(&print_lock);
  format(transmit, NULL, spec, values);
  spin_unlock(&print_lock);
  va_end(values);
}

// Stops this hart for good. It takes no lock, since the caller may hold any.
void panic(char *why) {
  const char *parts[] = {"panic: ", why, "\n"};
  for (u32 i = 0; i < COUNT(parts); i++)
    for (const char *c = parts[i]; *c; c++) transmit(NULL, *c);
  csr_write(sie, 0);
  while (true) asm volatile("wfi");
}
