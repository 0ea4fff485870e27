/** Rounds an exact number to a format, once, and raises the flags that go with it. */
import { bitLength, type Exact, type Format, type Operand, withSign } from "./format.ts";

/** The values of `frm` and of an instruction's `rm` field. */
export const Mode = { NearestEven: 0, TowardZero: 1, Down: 2, Up: 3, NearestAway: 4, Dynamic: 7 } as const;

/** The bits of `fflags`. */
export const Flag = { Inexact: 1, Underflow: 2, Overflow: 4, DivideByZero: 8, Invalid: 16 } as const;

/** What one instruction computes in, and the flags that it has raised. */
export interface Environment {
  readonly format: Format;
  readonly mode: number;
  flags: number;
}

/** The magnitude as a whole number of units of 2^`unit`. */
export function roundToUnit(mode: number, value: Exact, unit: number): { units: bigint; inexact: boolean } {
  const shift = BigInt(unit - value.exponent);
  if (shift <= 0n) return { units: value.significand << -shift, inexact: false };
  const units = value.significand >> shift;
  const rest = value.significand - (units << shift);
  if (rest === 0n) return { units, inexact: false };
  const half = 1n << (shift - 1n);
  let away = pointsAway(mode, value.negative);
  if (mode === Mode.NearestEven) away = rest > half || (rest === half && (units & 1n) === 1n);
  if (mode === Mode.NearestAway) away = rest >= half;
  return { units: away ? units + 1n : units, inexact: true };
}

/** Gives the bits of the result. */
export function round(environment: Environment, value: Exact): bigint {
  const { format, mode } = environment;
  if (value.significand === 0n) return withSign(format, value.negative, 0n);
  const unboundedUnit = value.exponent + bitLength(value.significand) - format.precision;
  const unit = Math.max(unboundedUnit, format.leastExponent);
  const { units, inexact } = roundToUnit(mode, value, unit);
  // The hidden bit, and any carry out of it, add into the exponent field.
  const magnitude = (BigInt(unit - format.leastExponent) << format.fractionBits) + units;
  if (magnitude >= format.infinity) return overflow(environment, value.negative);
  if (inexact) environment.flags |= Flag.Inexact | (isTiny(environment, value, unboundedUnit) ? Flag.Underflow : 0);
  return withSign(format, value.negative, magnitude);
}

export function invalid(environment: Environment): bigint {
  environment.flags |= Flag.Invalid;
  return environment.format.canonicalNaN;
}

export function reportSignaling(environment: Environment, ...operands: Operand[]): void {
  if (operands.some(({ kind }) => kind === "signaling")) environment.flags |= Flag.Invalid;
}

/** RISC-V keeps no payload: whichever NaN goes in, the canonical one comes out. */
export function propagateNaN(environment: Environment, ...operands: Operand[]): bigint {
  reportSignaling(environment, ...operands);
  return environment.format.canonicalNaN;
}

function pointsAway(mode: number, negative: boolean): boolean {
  return mode === (negative ? Mode.Down : Mode.Up);
}

function overflow(environment: Environment, negative: boolean): bigint {
  const { format, mode } = environment;
  environment.flags |= Flag.Overflow | Flag.Inexact;
  const infinite = mode === Mode.NearestEven || mode === Mode.NearestAway || pointsAway(mode, negative);
  return withSign(format, negative, infinite ? format.infinity : format.infinity - 1n);
}

/** Tininess is judged after rounding to full precision, as if the exponent had no lower bound. */
function isTiny({ format, mode }: Environment, value: Exact, unboundedUnit: number): boolean {
  if (unboundedUnit >= format.leastExponent) return false;
  const { units } = roundToUnit(mode, value, unboundedUnit);
  return unboundedUnit + bitLength(units) - format.precision < format.leastExponent;
}
