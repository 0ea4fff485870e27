import { expect, test } from "vitest";
import { Clint } from "../../../emulator/devices/clint.ts";

const MTIMECMP = 0x4000;
const MTIME = 0xbff8;

function setUp() {
  const clock = { now: 1000 };
  const changed = new Set();
  const clint = new Clint(
    2,
    () => clock.now,
    (hart) => changed.add(hart),
  );
  const write64 = (offset, value) => {
    clint.write(offset, 4, Number(value & 0xffff_ffffn));
    clint.write(offset + 4, 4, Number(value >> 32n));
  };
  return { clint, clock, changed, write64 };
}

test("each hart has its own deadline and software interrupt", () => {
  const { clint, changed, write64 } = setUp();
  write64(MTIMECMP + 8, 0x1_0000_0005n);
  clint.write(4, 4, 1);
  expect([clint.deadline(0), clint.deadline(1)]).toEqual([0, 0x1_0000_0005]);
  expect([clint.softwareInterrupt(0), clint.softwareInterrupt(1)]).toEqual([false, true]);
  expect([...changed]).toEqual([1]);
});

test("a comparator of all ones is never reached", () => {
  const { clint, write64 } = setUp();
  write64(MTIMECMP, 2n ** 64n - 1n);
  expect(clint.deadline(0)).toBe(Infinity);
});

test("writing mtime moves the time and every deadline", () => {
  const { clint, clock, changed, write64 } = setUp();
  write64(MTIMECMP, 5000n);
  write64(MTIME, 4990n);
  clock.now += 3;
  expect(clint.time()).toBe(4993n);
  expect(clint.deadline(0)).toBe(1010);
  expect([...changed]).toEqual([0, 1]);
});
