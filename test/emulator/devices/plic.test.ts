import { expect, test } from "vitest";
import { Plic } from "../../../emulator/devices/plic.ts";

const enable = (context) => 0x2000 + 0x80 * context;
const threshold = (context) => 0x20_0000 + 0x1000 * context;
const claim = (context) => threshold(context) + 4;

/** Every source is enabled for the supervisor mode of both harts, contexts 1 and 3. */
function setUp(priorities) {
  const changes = [];
  const plic = new Plic(2, (...change) => changes.push(change));
  for (const [source, priority] of Object.entries(priorities)) plic.write(4 * Number(source), 4, priority);
  for (const context of [1, 3]) plic.write(enable(context), 4, 0xffff_fffe);
  return { plic, changes };
}

test("every enabled hart is told, and only the first to claim gets the source", () => {
  const { plic, changes } = setUp({ 10: 1 });
  plic.line(10)(true);
  expect([plic.read(claim(3), 4), plic.read(claim(1), 4)]).toEqual([10, 0]);
  expect(changes).toEqual([
    [0, true, true],
    [1, true, true],
    [0, true, false],
    [1, true, false],
  ]);
});

test("claims come by priority and then by number, and priority 0 never comes", () => {
  const { plic } = setUp({ 1: 1, 2: 0, 5: 3, 31: 3 });
  for (const source of [1, 2, 5, 31]) plic.line(source)(true);
  expect([0, 1, 2, 3].map(() => plic.read(claim(1), 4))).toEqual([5, 31, 1, 0]);
});

test("a threshold masks the priorities up to its own", () => {
  const { plic, changes } = setUp({ 1: 2 });
  plic.write(threshold(1), 4, 2);
  plic.write(threshold(3), 4, 1);
  plic.line(1)(true);
  expect(changes).toEqual([[1, true, true]]);
});

test("a wire that stays high does not ask again after completion", () => {
  const { plic } = setUp({ 1: 1 });
  plic.line(1)(true);
  plic.write(claim(1), 4, plic.read(claim(1), 4));
  expect(plic.read(claim(1), 4)).toBe(0);
});

test("an event during the handler waits for its completion", () => {
  const { plic } = setUp({ 1: 1 });
  plic.line(1)(true);
  plic.read(claim(1), 4);
  plic.line(1)(true);
  expect(plic.read(claim(1), 4)).toBe(0);
  plic.write(claim(1), 4, 1);
  expect(plic.read(claim(3), 4)).toBe(1);
});
