/** Conversions between the two formats, and to and from integers. */
import { isNotANumber, type Operand, withSign } from "./format.ts";
import { type Environment, Flag, propagateNaN, round, roundToUnit } from "./rounding.ts";

export interface IntegerType {
  width: 32 | 64;
  signed: boolean;
}

/** From any format to the environment's. */
export function changeFormat(environment: Environment, a: Operand): bigint {
  if (isNotANumber(a)) return propagateNaN(environment, a);
  if (a.kind === "infinity") return withSign(environment.format, a.negative, environment.format.infinity);
  return round(environment, a);
}

export function fromInteger(environment: Environment, type: IntegerType, register: bigint): bigint {
  const value = type.signed ? BigInt.asIntN(type.width, register) : BigInt.asUintN(type.width, register);
  return round(environment, { negative: value < 0n, significand: value < 0n ? -value : value, exponent: 0 });
}

/** What does not fit is invalid, and not also inexact. It gives the nearest limit; a NaN gives the upper one. */
export function toInteger(environment: Environment, type: IntegerType, a: Operand): bigint {
  const greatest = (1n << BigInt(type.signed ? type.width - 1 : type.width)) - 1n;
  const least = type.signed ? -greatest - 1n : 0n;
  if (!isNotANumber(a) && a.kind !== "infinity") {
    const { units, inexact } = roundToUnit(environment.mode, a, 0);
    const value = a.negative ? -units : units;
    if (value >= least && value <= greatest) {
      if (inexact) environment.flags |= Flag.Inexact;
      return value;
    }
  }
  environment.flags |= Flag.Invalid;
  return a.negative && !isNotANumber(a) ? least : greatest;
}
