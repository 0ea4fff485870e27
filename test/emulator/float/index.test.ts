/** Cases worked out from IEEE 754, and the host as an oracle. All modes and flags are also compared with QEMU. */
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { executeFloat } from "../../../emulator/float/index.ts";

const [NEAREST, TO_ZERO, DOWN, UP, AWAY, DYNAMIC] = [0, 1, 2, 3, 4, 7];
const [NX, UF, OF, DZ, NV] = [1, 2, 4, 8, 16];
const [S, D] = [0, 1];
const FUNCT5 = { add: 0, sub: 1, mul: 2, div: 3, minMax: 5, sqrt: 11, compare: 20, toInteger: 24 };
const BOX = 0xffff_ffff_0000_0000n;
const QUIET = 0x7ff8_0000_0000_0000n;
const SIGNALING = 0x7ff0_0000_0000_0001n;

const double = (value) => (Number.isNaN(value) ? QUIET : new BigUint64Array(Float64Array.of(value).buffer)[0]);
const single = (value) =>
  BOX | BigInt(Number.isNaN(value) ? 0x7fc0_0000 : new Uint32Array(Float32Array.of(value).buffer)[0]);

/** The operands are f1, f2 and f3. */
const op = (name, format, mode, rs2 = name === "sqrt" ? 0 : 2) =>
  (FUNCT5[name] << 27) | (format << 25) | (rs2 << 20) | (1 << 15) | (mode << 12) | 0x53;
const FMADD_D = (3 << 27) | (D << 25) | (2 << 20) | (1 << 15) | 0x43;

/** Gives the result and the flags, or undefined for an illegal instruction. */
function run(instruction, operands, roundingMode = NEAREST) {
  const outcome = [undefined, 0];
  const write = (_, value) => outcome.splice(0, 1, value);
  const legal = executeFloat(instruction, {
    readFloat: (index) => operands[index - 1] ?? 0n,
    readInteger: () => 0n,
    writeFloat: write,
    writeInteger: write,
    roundingMode,
    raise: (flags) => outcome.splice(1, 1, flags),
  });
  return legal ? outcome : undefined;
}

describe("rounding to nearest equals the host's", () => {
  const HOST = {
    add: (a, b) => a + b,
    sub: (a, b) => a - b,
    mul: (a, b) => a * b,
    div: (a, b) => a / b,
    sqrt: Math.sqrt,
  };
  test.each(Object.keys(HOST))("%s", (name) => {
    // A double has more than twice a single's precision, so rounding a second time is harmless.
    for (const [format, bits, any] of [
      [S, single, fc.oneof(fc.float(), fc.float({ min: 0.5, max: 4 }))],
      [D, double, fc.oneof(fc.double(), fc.double({ min: 0.5, max: 4 }))],
    ]) {
      const agrees = (a, b) => run(op(name, format, NEAREST), [bits(a), bits(b)])[0] === bits(HOST[name](a, b));
      fc.assert(fc.property(any, any, agrees), { seed: 1, numRuns: 1500 });
    }
  });
});

test.each([
  [NEAREST, 2n, -2n],
  [TO_ZERO, 2n, -2n],
  [DOWN, 2n, -3n],
  [UP, 3n, -2n],
  [AWAY, 3n, -3n],
])("mode %i settles the ties 2.5 and -2.5, from the instruction or from frm", (mode, positive, negative) => {
  expect(run(op("toInteger", D, mode, 2), [double(2.5)])).toEqual([positive, NX]);
  expect(run(op("toInteger", D, DYNAMIC, 2), [double(-2.5)], mode)).toEqual([BigInt.asUintN(64, negative), NX]);
});

const { MAX_VALUE: MAX, MIN_VALUE: MIN, EPSILON } = Number;
const LEAST_NORMAL = 2 ** -1022;

test.each([
  ["overflow", op("mul", D, NEAREST), [MAX, 2], Infinity, OF | NX],
  ["overflow toward zero", op("mul", D, TO_ZERO), [MAX, 2], MAX, OF | NX],
  ["an exact subnormal", op("mul", D, NEAREST), [LEAST_NORMAL, 0.5], LEAST_NORMAL / 2, 0],
  ["an inexact subnormal", op("mul", D, UP), [MIN, 0.25], MIN, UF | NX],
  ["tiny only before rounding", op("mul", D, NEAREST), [LEAST_NORMAL - MIN, 1 + EPSILON], LEAST_NORMAL, NX],
  ["division by zero", op("div", D, NEAREST), [-1, 0], -Infinity, DZ],
  ["zero over zero", op("div", D, NEAREST), [0, 0], Number.NaN, NV],
  ["cancellation, rounding down", op("sub", D, DOWN), [1, 1], -0, 0],
  ["the root of -0", op("sqrt", D, NEAREST), [-0], -0, 0],
  ["a fused product, which is not rounded", FMADD_D, [1 + EPSILON, 1 - EPSILON, -1], -(EPSILON ** 2), 0],
  ["zero times infinity plus a quiet NaN", FMADD_D, [0, Infinity, Number.NaN], Number.NaN, NV],
  ["the lesser zero", op("minMax", D, 0), [0, -0], -0, 0],
])("%s", (_, instruction, operands, result, flags) => {
  expect(run(instruction, operands.map(double))).toEqual([double(result), flags]);
});

test("only a signaling NaN is invalid for equality and for the maximum", () => {
  expect(run(op("compare", D, 2), [QUIET, QUIET])).toEqual([0n, 0]);
  expect(run(op("compare", D, 1), [QUIET, QUIET])).toEqual([0n, NV]);
  expect(run(op("minMax", D, 1), [SIGNALING, double(1)])).toEqual([double(1), NV]);
});

test("a single that is not boxed is a NaN", () => {
  expect(run(op("add", S, NEAREST), [single(1) ^ BOX, single(1)])).toEqual([single(Number.NaN), 0]);
});

test("reserved modes and formats are illegal", () => {
  const illegal = [run(op("add", D, 5), []), run(op("add", D, DYNAMIC), [], 5), run(op("add", 2, NEAREST), [])];
  expect(illegal).toEqual([undefined, undefined, undefined]);
});
