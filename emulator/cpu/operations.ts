/** What the integer instructions compute. Operands are signed; a result is cut to 64 bits when it is stored. */
import type { AtomicOperation, Comparison, Computation } from "./instruction.ts";

type Operation<Result> = (a: bigint, b: bigint) => Result;

const unsigned = (value: bigint): bigint => BigInt.asUintN(64, value);
const word = (value: bigint): bigint => BigInt.asIntN(32, value);
const unsignedWord = (value: bigint): bigint => BigInt.asUintN(32, value);
const quotient: Operation<bigint> = (a, b) => (b === 0n ? -1n : a / b);
const remainder: Operation<bigint> = (a, b) => (b === 0n ? a : a % b);

/** Not `asUintN(32, value >> 32n)`: cutting the result of a constant shift can crash the optimiser of Node 20. */
export function highWord(value: bigint): number {
  return Number(unsigned(value) >> 32n);
}

export const COMPUTATIONS: Readonly<Record<Computation, Operation<bigint>>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  sll: (a, b) => a << (b & 63n),
  slt: (a, b) => (a < b ? 1n : 0n),
  sltu: (a, b) => (unsigned(a) < unsigned(b) ? 1n : 0n),
  xor: (a, b) => a ^ b,
  srl: (a, b) => unsigned(a) >> (b & 63n),
  sra: (a, b) => a >> (b & 63n),
  or: (a, b) => a | b,
  and: (a, b) => a & b,
  addw: (a, b) => word(a + b),
  subw: (a, b) => word(a - b),
  sllw: (a, b) => word(a << (b & 31n)),
  srlw: (a, b) => word(unsignedWord(a) >> (b & 31n)),
  sraw: (a, b) => word(a) >> (b & 31n),
  mul: (a, b) => a * b,
  mulh: (a, b) => (a * b) >> 64n,
  mulhsu: (a, b) => (a * unsigned(b)) >> 64n,
  mulhu: (a, b) => (unsigned(a) * unsigned(b)) >> 64n,
  div: quotient,
  divu: (a, b) => quotient(unsigned(a), unsigned(b)),
  rem: remainder,
  remu: (a, b) => remainder(unsigned(a), unsigned(b)),
  mulw: (a, b) => word(a * b),
  divw: (a, b) => word(quotient(word(a), word(b))),
  divuw: (a, b) => word(quotient(unsignedWord(a), unsignedWord(b))),
  remw: (a, b) => word(remainder(word(a), word(b))),
  remuw: (a, b) => word(remainder(unsignedWord(a), unsignedWord(b))),
};

export const COMPARISONS: Readonly<Record<Comparison, Operation<boolean>>> = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  ge: (a, b) => a >= b,
  ltu: (a, b) => unsigned(a) < unsigned(b),
  geu: (a, b) => unsigned(a) >= unsigned(b),
};

/** From memory's value and the register's, both sign-extended from the access's size. */
export const ATOMICS: Readonly<Record<AtomicOperation, Operation<bigint>>> = {
  swap: (_, b) => b,
  add: COMPUTATIONS.add,
  xor: COMPUTATIONS.xor,
  and: COMPUTATIONS.and,
  or: COMPUTATIONS.or,
  min: (a, b) => (COMPUTATIONS.slt(a, b) ? a : b),
  max: (a, b) => (COMPUTATIONS.slt(b, a) ? a : b),
  minu: (a, b) => (COMPUTATIONS.sltu(a, b) ? a : b),
  maxu: (a, b) => (COMPUTATIONS.sltu(b, a) ? a : b),
};
