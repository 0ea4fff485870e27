import { afterAll, beforeEach, describe, expect, test } from "vitest";
import { HostTimeout, SYSCALL } from "../../../harness/guest/index.ts";
import { boot, buildTroubled, failureOf } from "./troubled-kernel.ts";

const built = await buildTroubled();

describe.each([1, 3])("on %i harts", (harts) => {
  const guest = boot(built, { harts });
  beforeEach(() => guest.reset({}));
  afterAll(() => guest.dispose());

  test("a command's output has no echo, prompt or kernel message, and its status comes from exit", () => {
    const command = guest.run("do kernel message");
    expect(command).toMatchObject({ output: "own text\n", executed: true, end: { kind: "exit", status: 7 } });
    expect(command.console).toContain("do kernel message\na kernel message\nown text\n");
    expect(guest.atPrompt).toBe(true);
  });

  test("a missing program is not executed, and a builtin has no process", () => {
    expect(guest.run("absent")).toMatchObject({ executed: false, output: "sh: cannot run absent\n" });
    expect(guest.run("cd nowhere")).toMatchObject({ processes: [], output: "sh: no directory nowhere\n" });
  });

  test("each child gets its own pid and end", () => {
    const [parent, ...children] = guest.run("do family").processes;
    expect(children.map((child) => child.parent)).toEqual([parent, parent, parent]);
    const byPid = children.sort((a, b) => a.pid - b.pid);
    expect(byPid.map(({ end, pid }) => end.status - (pid & 1))).toEqual([10, 20, 30]);
    expect(children.every((child) => child.reaped && child.root === undefined)).toBe(true);
  });

  test("programs that exec at the same time keep their names", () => {
    const { processes } = guest.run("echo one | cat | do nothing");
    expect(processes.sort((a, b) => a.pid - b.pid).map(({ name }) => name)).toEqual(["sh", "echo", "cat", "do"]);
  });

  test("a process that faults is seen to be killed", () => {
    const faults = [];
    guest.onFault((process, fault) => faults.push([process.name, fault.cause, fault.address]));
    expect(guest.run("do fault").end).toEqual({ kind: "killed" });
    expect(faults).toEqual([["do", 15, 0x4000_0000n]]);
  });

  test("a reset drops hooks and repeats the same run", () => {
    const calls = [];
    guest.onCall(({ number }) => calls.push(number));
    const first = [guest.run("do family").console, guest.seconds];
    const seen = calls.length;
    guest.reset();
    expect([guest.run("do family").console, guest.seconds]).toEqual(first);
    expect(calls.filter((number) => number === SYSCALL.fork)).toHaveLength(4);
    expect(calls).toHaveLength(seen);
    expect(guest.transcript.match(/do family/g)).toHaveLength(2);
  });

  test("the locks that a hart holds are known at an access", () => {
    const locks = guest.watchLocks();
    const held = [];
    const door = guest.kernel.symbol("door").address;
    guest.untilReset(guest.machine.onAccess(door, 4, (hart) => held.push(locks.held(hart).map(locks.name))));
    guest.run("do kernel lock");
    expect(held).toEqual([["door.guard"], ["door.guard"]]);
  });

  test.each([
    [
      "do kernel panic",
      "panic",
      /panicked: "on request"\.\n {2}in trouble \(kernel\/syscall\.c:\d+\)\n {2}from dispatch_syscall/,
    ],
    [
      "do kernel null",
      "kernel-fault",
      /load page fault .* at address 0x8, which looks like a null pointer\.\n {2}in trouble/,
    ],
    ["do kernel overflow", "kernel-fault", /^Kernel stack overflow.*\n {2}in descend/],
    [
      "do kernel deadlock",
      "hang",
      /waits for the lock door\.guard:\n {2}in spin_lock .*\n {2}from trouble[\s\S]*do \(pid 3\) is in sleep/,
    ],
    ["do kernel chatter", "endless-output", /the kernel printed over 32000 bytes/],
    ["do flood", "endless-output", /do \(pid 3\) was still printing after 2000 bytes/],
    ["do bomb", "fork-bomb", /kept forking/],
    ["do spin", "hang", /Time ran out .* `do spin` to finish\.[\s\S]*Hart \d runs do \(pid 3\)/],
  ])("`%s` ends as a %s, and the next check starts clean", (line, kind, message) => {
    guest.reset({ guestSeconds: 0.55, outputBytes: 2000 });
    expect(failureOf(() => guest.run(line))).toMatchObject({ kind, message: expect.stringMatching(message) });
    guest.reset({});
    expect(guest.run("echo well").output).toBe("well\n");
  });

  test("running out of host time is not the student's failure", () => {
    guest.reset({ hostSeconds: 0 });
    expect(failureOf(() => guest.run("do spin"))).toBeInstanceOf(HostTimeout);
  });
});

test("a kernel that does not reach its prompt fails with its console", async () => {
  const edit = (text) => text.replace('"/init", 0', '"/absent", 0');
  const broken = await buildTroubled({ "kernel/proc.c": edit });
  expect(failureOf(() => boot(broken))).toMatchObject({
    kind: "panic",
    transcript: expect.stringContaining("panic: cannot run /init"),
    locations: expect.arrayContaining([expect.objectContaining({ file: "kernel/proc.c", label: "proc_start_init" })]),
  });
});
