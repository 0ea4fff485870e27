/** Making, saving and reusing machines. */
import { expect, test } from "vitest";
import { Machine, RAM_BASE } from "../../emulator/index.ts";
import { BUFFER, machineWith } from "./assemble.ts";

const ECHO = `
  li a0, UART; li a1, BUFFER
  1: lbu t0, 5(a0); andi t0, t0, 1; beqz t0, 1b
  lbu t0, 0(a0); sb t0, 0(a1); addi a1, a1, 1; j 1b`;

test.each([
  [{ harts: 0 }, "harts must be a whole number from 1 to 8"],
  [{ harts: 9 }, "harts must be a whole number from 1 to 8"],
  [{ ramBytes: 2 ** 31 }, "size of RAM"],
  [{ ramBytes: 5000 }, "whole pages"],
])("%j is refused", (options, message) => {
  expect(() => new Machine(options)).toThrow(message);
});

test("a program that does not fit in RAM is refused", () => {
  const { machine } = machineWith("nop");
  const segments = [{ address: RAM_BASE + 2 ** 20 - 1, bytes: new Uint8Array(2) }];
  expect(() => machine.load({ entry: RAM_BASE, segments })).toThrow("outside RAM");
});

test("snapshots hold RAM and unread input, and can be restored in any order", () => {
  const { machine, bytes } = machineWith(ECHO);
  const typed = () => {
    machine.run(machine.now + 1000);
    return bytes(BUFFER, 3);
  };
  const empty = machine.snapshot();
  machine.type(Uint8Array.of(1, 2));
  const unread = machine.snapshot();
  expect(typed()).toEqual([1, 2, 0]);
  const read = machine.snapshot();
  for (const [snapshot, expected] of [
    [empty, [9, 0, 0]],
    [read, [1, 2, 9]],
    [unread, [1, 2, 9]],
    [empty, [9, 0, 0]],
  ]) {
    machine.restore(snapshot);
    machine.type(Uint8Array.of(9));
    expect(typed()).toEqual(expected);
  }
});

test("a machine inherits nothing from the one whose memory it takes over", () => {
  const counting = (step) => `li a0, BUFFER; 1: ld t0, 0(a0); addi t0, t0, ${step}; sd t0, 0(a0); j 1b`;
  const first = machineWith(counting(1)).machine;
  first.run(100_000);
  const snapshot = first.snapshot();
  let reports = 0;
  first.onAccess(BUFFER, 8, () => reports++);
  first.dispose();
  expect(() => first.run(1)).toThrow("disposed of");

  const { machine, register } = machineWith(counting(3));
  machine.run(100_002);
  expect([register("t0"), reports]).toEqual([75_000, 0]);
  expect(() => machine.restore(snapshot)).toThrow("the machine that took it");
});
