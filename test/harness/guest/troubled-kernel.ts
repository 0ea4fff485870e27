/** The practice kernel, with a program `do` and a system call that misbehave on request. */
import { build } from "../../../harness/build/index.ts";
import { bootGuest, PUPPET_PROBE } from "../../../harness/guest/index.ts";
import { packagePath } from "../../../harness/package-root.ts";
import { readText } from "../../../harness/source-tree.ts";
import { loadSubmission } from "../../../harness/submission/index.ts";

const KERNEL = `
struct { int before; struct spinlock guard; } door;

__attribute__((noinline)) static int descend(int depth) {
  volatile char room[512];
  room[0] = depth;
  return descend(depth + 1) + room[0];
}

__attribute__((noinline)) static int trouble(char kind) {
  if (kind == 'p') panic("on request");
  if (kind == 'n') return *(volatile int *)8;
  if (kind == 'o') return descend(0);
  if (kind == 'l' || kind == 'd') spin_lock(&door.guard);
  if (kind == 'd') spin_lock(&door.guard);
  if (kind == 'l') door.before++, spin_unlock(&door.guard);
  while (kind == 'c') printf("chatter\\n");
  if (kind == 'm') printf("a kernel message\\n");
  return 0;
}
`;

const PROGRAM = `
#include "user/user.h"

int main(int argc, char **argv) {
  char *word = argv[1];
  if (same_text(word, "kernel")) sleep(-argv[2][0]);
  if (same_text(word, "kernel")) printf("own text\\n");
  while (same_text(word, "flood")) printf("and again and again and again and again\\n");
  while (same_text(word, "bomb")) fork();
  if (same_text(word, "spin")) for (volatile int turns = 0;; turns++);
  if (same_text(word, "fault")) *(volatile int *)0x40000000 = 1;
  if (same_text(word, "family")) {
    for (int number = 1; number <= 3; number++)
      if (fork() == 0) return 10 * number + (getpid() & 1);
    while (wait(0) > 0);
  }
  return 7;
}
`;

export async function buildTroubled(edits = {}) {
  const { tree: base } = await loadSubmission(packagePath("kernel-patches", "base"), {});
  const tree = new Map(base).set("user/do.c", Buffer.from(PROGRAM));
  const all = {
    "kernel/syscall.c": (text) =>
      text
        .replace("i64 dispatch_syscall", `${KERNEL}\n$&`)
        .replace("clock_sleep(arg[0])", "(int)arg[0] < 0 ? trouble(-arg[0]) : $&"),
    ...edits,
  };
  for (const [path, edit] of Object.entries(all)) tree.set(path, Buffer.from(edit(readText(tree, path))));
  return build(tree, { probes: [PUPPET_PROBE], wants: ({ name }) => ["do", "echo", "cat"].includes(name) });
}

export function boot({ kernel, disk, machine }, options = {}) {
  return bootGuest({ kernel, disk, ...machine, ...options });
}

export function failureOf(act) {
  try {
    act();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown.");
}
