/** The operations that order or sort operands, and so never round. */
import { type Format, isNotANumber, type Operand } from "./format.ts";
import { type Environment, Flag, reportSignaling } from "./rounding.ts";

/** The bit that FCLASS sets for a negative and for a positive operand of each kind. */
const CLASS_BITS: Record<Operand["kind"], readonly [bigint, bigint]> = {
  infinity: [0n, 7n],
  normal: [1n, 6n],
  subnormal: [2n, 5n],
  zero: [3n, 4n],
  signaling: [8n, 8n],
  quiet: [9n, 9n],
};

export function classify({ kind, negative }: Operand): bigint {
  return 1n << CLASS_BITS[kind][negative ? 0 : 1];
}

export function equal(environment: Environment, a: Operand, b: Operand): boolean {
  reportSignaling(environment, a, b);
  return !isNotANumber(a) && !isNotANumber(b) && rank(environment.format, a) === rank(environment.format, b);
}

export function less(environment: Environment, a: Operand, b: Operand): boolean {
  return areOrdered(environment, a, b) && rank(environment.format, a) < rank(environment.format, b);
}

export function lessOrEqual(environment: Environment, a: Operand, b: Operand): boolean {
  return areOrdered(environment, a, b) && rank(environment.format, a) <= rank(environment.format, b);
}

/** A number wins over a NaN, and -0 is below +0. */
export function extreme(environment: Environment, which: "least" | "greatest", a: Operand, b: Operand): bigint {
  const { format } = environment;
  reportSignaling(environment, a, b);
  if (isNotANumber(a)) return isNotANumber(b) ? format.canonicalNaN : b.bits;
  if (isNotANumber(b)) return a.bits;
  const below = a.negative === b.negative ? rank(format, a) < rank(format, b) : a.negative;
  return below === (which === "least") ? a.bits : b.bits;
}

/** Unlike equality, an ordering is invalid for a quiet NaN too. */
function areOrdered(environment: Environment, a: Operand, b: Operand): boolean {
  if (!isNotANumber(a) && !isNotANumber(b)) return true;
  environment.flags |= Flag.Invalid;
  return false;
}

/** An integer that sorts as the number does. */
function rank(format: Format, { negative, bits }: Operand): bigint {
  return negative ? format.signBit - bits : bits;
}
