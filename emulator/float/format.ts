/** The binary32 and binary64 formats of IEEE 754, and how their bits become exact numbers. */

export interface Format {
  width: number;
  /** Bits of the significand, the hidden one included. */
  precision: number;
  /** The weight of the lowest bit of a subnormal number is 2 to this power. */
  leastExponent: number;
  fractionBits: bigint;
  signBit: bigint;
  quietBit: bigint;
  infinity: bigint;
  canonicalNaN: bigint;
  /** The ones that fill the rest of a 64-bit register. */
  box: bigint;
}

function defineFormat(width: number, precision: number): Format {
  const fractionBits = BigInt(precision - 1);
  const signBit = 1n << BigInt(width - 1);
  const quietBit = 1n << (fractionBits - 1n);
  const infinity = signBit - (1n << fractionBits);
  const bias = 2 ** (width - precision - 1) - 1;
  return {
    width,
    precision,
    leastExponent: 2 - bias - precision,
    fractionBits,
    signBit,
    quietBit,
    infinity,
    canonicalNaN: infinity | quietBit,
    box: (1n << 64n) - (1n << BigInt(width)),
  };
}

export const SINGLE = defineFormat(32, 24);
export const DOUBLE = defineFormat(64, 53);

/** The number ±`significand` × 2^`exponent`, at any precision. */
export interface Exact {
  negative: boolean;
  significand: bigint;
  exponent: number;
}

/** `significand` and `exponent` mean something only for `zero`, `subnormal` and `normal`. */
export interface Operand extends Exact {
  kind: "zero" | "subnormal" | "normal" | "infinity" | "quiet" | "signaling";
  bits: bigint;
}

/** Reads a register. A narrow value that is not boxed is the canonical NaN. */
export function unpack(format: Format, register: bigint): Operand {
  const bits = (register & format.box) === format.box ? register ^ format.box : format.canonicalNaN;
  const negative = bits >= format.signBit;
  const magnitude = negative ? bits - format.signBit : bits;
  const biased = Number(magnitude >> format.fractionBits);
  const fraction = BigInt.asUintN(format.precision - 1, magnitude);
  return {
    kind: kindOf(format, magnitude, biased),
    bits,
    negative,
    significand: biased === 0 ? fraction : fraction | (1n << format.fractionBits),
    exponent: format.leastExponent + Math.max(biased - 1, 0),
  };
}

function kindOf(format: Format, magnitude: bigint, biased: number): Operand["kind"] {
  if (biased === 0) return magnitude === 0n ? "zero" : "subnormal";
  if (magnitude < format.infinity) return "normal";
  if (magnitude === format.infinity) return "infinity";
  return magnitude & format.quietBit ? "quiet" : "signaling";
}

export function isNotANumber({ kind }: Operand): boolean {
  return kind === "quiet" || kind === "signaling";
}

export function withSign(format: Format, negative: boolean, magnitude: bigint): bigint {
  return negative ? magnitude | format.signBit : magnitude;
}

export function bitLength(value: bigint): number {
  const digits = value.toString(16);
  return 4 * (digits.length - 1) + 32 - Math.clz32(Number.parseInt(digits[0], 16));
}
