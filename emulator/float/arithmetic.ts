/** The arithmetic operations. Each settles its special cases, then computes in big integers and rounds once. */
import { bitLength, type Exact, isNotANumber, type Operand, withSign } from "./format.ts";
import { type Environment, Flag, invalid, Mode, propagateNaN, round } from "./rounding.ts";

/** A quotient or root is taken to this many bits at least: more than any format holds, with room to round. */
const WORKING_BITS = 64;

export function negate(operand: Operand): Operand {
  return { ...operand, negative: !operand.negative };
}

export function add(environment: Environment, a: Operand, b: Operand): bigint {
  if (isNotANumber(a) || isNotANumber(b)) return propagateNaN(environment, a, b);
  if (a.kind === "infinity") return addToInfinity(environment, a.negative, b);
  if (b.kind === "infinity") return infinity(environment, b.negative);
  return round(environment, sum(environment, a, b));
}

export function multiply(environment: Environment, a: Operand, b: Operand): bigint {
  if (isNotANumber(a) || isNotANumber(b)) return propagateNaN(environment, a, b);
  if (isZeroTimesInfinity(a, b)) return invalid(environment);
  if (a.kind === "infinity" || b.kind === "infinity") return infinity(environment, a.negative !== b.negative);
  return round(environment, product(a, b));
}

/** a × b + c. Zero times infinity is invalid even when `c` is a quiet NaN. */
export function multiplyAdd(environment: Environment, a: Operand, b: Operand, c: Operand): bigint {
  if (isZeroTimesInfinity(a, b)) return invalid(environment);
  if ([a, b, c].some(isNotANumber)) return propagateNaN(environment, a, b, c);
  if (a.kind === "infinity" || b.kind === "infinity") return addToInfinity(environment, a.negative !== b.negative, c);
  if (c.kind === "infinity") return infinity(environment, c.negative);
  return round(environment, sum(environment, product(a, b), c));
}

export function divide(environment: Environment, a: Operand, b: Operand): bigint {
  if (isNotANumber(a) || isNotANumber(b)) return propagateNaN(environment, a, b);
  if (a.kind === b.kind && (a.kind === "zero" || a.kind === "infinity")) return invalid(environment);
  const negative = a.negative !== b.negative;
  if (a.kind === "infinity") return infinity(environment, negative);
  if (b.kind === "infinity") return withSign(environment.format, negative, 0n);
  if (b.kind === "zero") {
    environment.flags |= Flag.DivideByZero;
    return infinity(environment, negative);
  }
  const scale = 2 * WORKING_BITS;
  const dividend = a.significand << BigInt(scale);
  const quotient = dividend / b.significand;
  const exact = quotient * b.significand === dividend;
  return round(environment, truncated(negative, quotient, a.exponent - b.exponent - scale, exact));
}

export function squareRoot(environment: Environment, a: Operand): bigint {
  if (isNotANumber(a)) return propagateNaN(environment, a);
  if (a.kind === "zero") return a.bits;
  if (a.negative) return invalid(environment);
  if (a.kind === "infinity") return a.bits;
  const scale = 2 * WORKING_BITS + (a.exponent & 1);
  const square = a.significand << BigInt(scale);
  const root = integerRoot(square);
  return round(environment, truncated(false, root, (a.exponent - scale) / 2, root * root === square));
}

function infinity({ format }: Environment, negative: boolean): bigint {
  return withSign(format, negative, format.infinity);
}

function addToInfinity(environment: Environment, negative: boolean, other: Operand): bigint {
  const cancels = other.kind === "infinity" && other.negative !== negative;
  return cancels ? invalid(environment) : infinity(environment, negative);
}

function isZeroTimesInfinity(a: Operand, b: Operand): boolean {
  return (a.kind === "zero" && b.kind === "infinity") || (a.kind === "infinity" && b.kind === "zero");
}

function product(a: Exact, b: Exact): Exact {
  return {
    negative: a.negative !== b.negative,
    significand: a.significand * b.significand,
    exponent: a.exponent + b.exponent,
  };
}

/** Opposite signs that cancel give +0, or -0 when rounding down. */
function sum({ mode }: Environment, a: Exact, b: Exact): Exact {
  const exponent = Math.min(a.exponent, b.exponent);
  const scaled = (term: Exact): bigint =>
    (term.negative ? -term.significand : term.significand) << BigInt(term.exponent - exponent);
  const total = scaled(a) + scaled(b);
  if (total !== 0n) return { negative: total < 0n, significand: total < 0n ? -total : total, exponent };
  return { negative: a.negative === b.negative ? a.negative : mode === Mode.Down, significand: 0n, exponent };
}

/** One more low bit stands for whatever was cut off, which is all that rounding needs to know of it. */
function truncated(negative: boolean, significand: bigint, exponent: number, exact: boolean): Exact {
  return { negative, significand: (significand << 1n) | (exact ? 0n : 1n), exponent: exponent - 1 };
}

/** Rounded down, by Newton's method from above. */
function integerRoot(square: bigint): bigint {
  let root = 1n << BigInt(Math.ceil(bitLength(square) / 2));
  for (;;) {
    const next = (root + square / root) >> 1n;
    if (next >= root) return root;
    root = next;
  }
}
