// The shell. A line is a list of jobs, each ended by `;`, by `&` or by the line's end.
// A job is `cd DIRECTORY`, or commands joined by `|`.

#include "user/user.h"

#define MAX_LINE 256

// Returns false at the end of the input.
static bool read_line(char *line) {
  int length = 0;
  for (char c; read(STDIN, &c, 1) == 1;) {
    if (c == '\n') {
      line[length] = 0;
      return true;
    }
    if (length < MAX_LINE - 1) line[length++] = c;
  }
  return false;
}

// Ends the text at the first `a` or `b` and moves past it. Returns which it was, or 0 for neither.
static char cut(char **text, char a, char b) {
  while (**text && **text != a && **text != b) ++*text;
  char found = **text;
  if (found) *(*text)++ = 0;
  return found;
}

// Returns the next word and moves past it, or returns null.
static char *next_word(char **text) {
  while (**text == ' ' || **text == '\t') ++*text;
  char *word = *text;
  cut(text, ' ', '\t');
  return *word ? word : NULL;
}

static void become_command(char *text) {
  char *words[MAX_ARGS + 1];
  for (int count = 0; (words[count] = next_word(&text)); count++)
    if (count == MAX_ARGS) die("sh: more than %d words", MAX_ARGS);
  if (!words[0]) die("sh: a command is missing");
  exec(words[0], words);
  die("sh: cannot run %s", words[0]);
}

// Makes `fd` one end of the pipe, and closes the pipe's own descriptors.
static void connect(int fd, int *ends) {
  close(fd);
  dup(ends[fd == STDOUT]);
  close(ends[0]);
  close(ends[1]);
}

// A lone command replaces this process. A pipeline's commands become its children.
static void become_job(char *text) {
  char *command = text;
  bool piped = cut(&text, '|', '|');
  if (!piped) become_command(command);
  while (true) {
    int ends[2];
    if (piped && pipe(ends) < 0) die("sh: cannot make a pipe");
    int child = fork();
    if (child < 0) die("sh: cannot fork");
    if (child == 0) {
      if (piped) connect(STDOUT, ends);
      become_command(command);
    }
    if (!piped) break;
    connect(STDIN, ends);
    command = text;
    piped = cut(&text, '|', '|');
  }
  close(STDIN);
  while (wait(NULL) > 0) continue;
  exit(0);
}

// Runs the job in the shell itself, if it is empty or a builtin.
static bool run_builtin(const char *job) {
  char copy[MAX_LINE], *rest = copy;
  for (int at = 0; (copy[at] = job[at]); at++) continue;
  char *name = next_word(&rest);
  if (!name) return true;
  if (!same_text(name, "cd")) return false;
  char *directory = next_word(&rest);
  if (directory && chdir(directory) < 0) printf("sh: no directory %s\n", directory);
  return true;
}

static void run_job(char *job, bool in_background) {
  if (run_builtin(job)) return;
  int child = fork();
  if (child == 0) {
    // A background job is made an orphan, so that init collects it.
    if (!in_background) foreground();
    else if ((child = fork()) > 0) exit(0);
    if (child < 0) die("sh: cannot fork");
    become_job(job);
  }
  if (child < 0) printf("sh: cannot fork\n");
  else wait(NULL);
}

int main(void) {
  static char line[MAX_LINE];
  while (write(STDERR, "$ ", 2), read_line(line)) {
    for (char *rest = line; *rest;) {
      char *job = rest;
      bool in_background = cut(&rest, ';', '&') == '&';
      run_job(job, in_background);
    }
  }
  return 0;
}
