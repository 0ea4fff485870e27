// The terminal as a file. Typing is echoed and can be edited until Enter hands it to readers.

#include "kernel/kernel.h"
#include "kernel/uart.h"

enum { KEY_INTERRUPT = 3, KEY_END_OF_FILE = 4, KEY_DELETE = 127 }; // Ctrl-C, Ctrl-D

// text[0, ready) is finished lines; text[ready, length) is the line being typed.
static struct {
  struct spinlock lock;
  struct queue readers;
  char text[512];
  u32 ready, length;
} input = {.lock.name = "console"};

void console_init(void) {
  UART(LCR) = LCR_8N1;
  UART(FCR) = FCR_ENABLE;
  UART(IER) = IER_RECEIVED;
}

static void handle_key(char key) {
  if (key == '\r') key = '\n';
  bool ends_line = key == '\n' || key == KEY_END_OF_FILE;
  if (key == KEY_INTERRUPT) {
    input.length = input.ready;
    printf("^C\n");
    proc_kill_foreground();
  } else if (key == '\b' || key == KEY_DELETE) {
    if (input.length == input.ready) return;
    input.length--;
    printf("\b \b");
  } else if (input.length + !ends_line < sizeof input.text) { // a line can always be ended
    input.text[input.length++] = key;
    if (key != KEY_END_OF_FILE) print_bytes(&key, 1);
    if (!ends_line) return;
    input.ready = input.length;
    wake_all(&input.readers);
  }
}

void console_interrupt(void) {
  spin_lock(&input.lock);
  while (UART(LSR) & LSR_RECEIVED) handle_key(UART(RBR));
  spin_unlock(&input.lock);
}

// Moves at most one finished line to the caller.
static int take_line(u64 user_to, u32 room) {
  u32 taken = 0, given = 0;
  while (given < room) {
    char key = input.text[taken++];
    if (key != KEY_END_OF_FILE) given++;
    if (key == KEY_END_OF_FILE || key == '\n') break;
  }
  if (!copyout(current()->pagetable, user_to, input.text, given)) return -1;
  input.ready -= taken;
  input.length -= taken;
  for (u32 at = 0; at < input.length; at++) input.text[at] = input.text[at + taken];
  return given;
}

static int console_read(struct file *file, u64 user_to, u32 length) {
  spin_lock(&input.lock);
  bool alive = true;
  while (alive && input.ready == 0) alive = wait_on(&input.readers, &input.lock);
  int result = alive ? take_line(user_to, length) : -1;
  spin_unlock(&input.lock);
  return result;
}

static int console_write(struct file *file, u64 user_from, u32 length) {
  char piece[256];
  for (u32 done = 0, step; done < length; done += step) {
    step = min(length - done, sizeof piece);
    if (!copyin(current()->pagetable, piece, user_from + done, step)) return done ? done : -1;
    print_bytes(piece, step);
  }
  return length;
}

struct file *console_open(void) {
  return file_create((struct file){.read = console_read, .write = console_write});
}
