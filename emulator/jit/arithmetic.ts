/** What the integer instructions compute, as in cpu/operations.ts. Each entry takes two `i64`s from the stack. */
import type { AtomicOperation, Comparison, Computation } from "../cpu/instruction.ts";
import { any, type Code, i64, type Local, type Operator, Type } from "./wasm.ts";

/** Gives the `i64` locals that an operation may overwrite. */
export interface Scratch {
  scratch(index: number): Local;
}

type Emit = (code: Code, locals: Scratch) => void;

const LOW_WORD = 0xffff_ffff;

const plain =
  (operator: Operator): Emit =>
  (code) =>
    code.op(operator);
const flag =
  (operator: Operator): Emit =>
  (code) =>
    code.op(operator).op(i64.extendU);
const signedWord = (code: Code): Code => code.op(i64.extend32S);
const unsignedWord = (code: Code): Code => code.i64(LOW_WORD).op(i64.and);
const upperWord = (code: Code): Code => code.i64(32).op(i64.shrU);
const shiftAmount = (code: Code): Code => code.i64(31).op(i64.and);

/** An operation on words: the operands are narrowed, and the result is sign-extended. */
function onWords(operation: Emit, narrowFirst?: (code: Code) => Code, narrowSecond = narrowFirst): Emit {
  return (code, locals) => {
    narrowSecond?.(code);
    if (narrowFirst) narrowFirst(code.set(locals.scratch(1))).get(locals.scratch(1));
    operation(code, locals);
    signedWord(code);
  };
}

/** For an operation that needs its operands more than once. */
function named(emit: (code: Code, a: Local, b: Local, locals: Scratch) => void): Emit {
  return (code, locals) => {
    const a = locals.scratch(0);
    const b = locals.scratch(1);
    emit(code.set(b).set(a), a, b, locals);
  };
}

const div = named((code, a, b) => {
  // Divisors of 0 and -1 could trap.
  code.get(b).i64(1).op(i64.add).i64(1).op(i64.gtU).if(Type.i64);
  code.get(a).get(b).op(i64.divS).else();
  code.i64(-1).i64(0).get(a).op(i64.sub).get(b).op(i64.eqz).op(any.select).end();
});
const divu = named((code, a, b) =>
  code.get(b).op(i64.eqz).if(Type.i64).i64(-1).else().get(a).get(b).op(i64.divU).end(),
);
const remainder = (operator: Operator): Emit =>
  named((code, a, b) => code.get(b).op(i64.eqz).if(Type.i64).get(a).else().get(a).get(b).op(operator).end());

/** Long multiplication by halves, less the other operand for each one that is signed and negative. */
function highProduct(firstSigned: boolean, secondSigned: boolean): Emit {
  return named((code, a, b, locals) => {
    const middle = locals.scratch(2);
    const half = (local: Local, high: boolean): Code => (high ? upperWord : unsignedWord)(code.get(local));
    const product = (highA: boolean, highB: boolean): void => {
      half(a, highA);
      half(b, highB).op(i64.mul);
    };
    product(false, false);
    upperWord(code);
    product(true, false);
    unsignedWord(code.op(i64.add).tee(middle));
    product(false, true);
    upperWord(code.op(i64.add));
    half(middle, true).op(i64.add);
    product(true, true);
    code.op(i64.add);
    if (firstSigned) code.get(a).i64(63).op(i64.shrS).get(b).op(i64.and).op(i64.sub);
    if (secondSigned) code.get(b).i64(63).op(i64.shrS).get(a).op(i64.and).op(i64.sub);
  });
}

export const COMPUTATIONS: Readonly<Record<Computation, Emit>> = {
  add: plain(i64.add),
  sub: plain(i64.sub),
  sll: plain(i64.shl),
  slt: flag(i64.ltS),
  sltu: flag(i64.ltU),
  xor: plain(i64.xor),
  srl: plain(i64.shrU),
  sra: plain(i64.shrS),
  or: plain(i64.or),
  and: plain(i64.and),
  addw: onWords(plain(i64.add)),
  subw: onWords(plain(i64.sub)),
  sllw: onWords(plain(i64.shl), undefined, shiftAmount),
  srlw: onWords(plain(i64.shrU), unsignedWord, shiftAmount),
  sraw: onWords(plain(i64.shrS), signedWord, shiftAmount),
  mul: plain(i64.mul),
  mulh: highProduct(true, true),
  mulhsu: highProduct(true, false),
  mulhu: highProduct(false, false),
  div,
  divu,
  rem: remainder(i64.remS),
  remu: remainder(i64.remU),
  mulw: onWords(plain(i64.mul)),
  divw: onWords(div, signedWord),
  divuw: onWords(divu, unsignedWord),
  remw: onWords(remainder(i64.remS), signedWord),
  remuw: onWords(remainder(i64.remU), unsignedWord),
};

export const COMPARISONS: Readonly<Record<Comparison, Operator>> = {
  eq: i64.eq,
  ne: i64.ne,
  lt: i64.ltS,
  ge: i64.geS,
  ltu: i64.ltU,
  geu: i64.geU,
};

export const OPPOSITES: Readonly<Record<Comparison, Comparison>> = {
  eq: "ne",
  ne: "eq",
  lt: "ge",
  ge: "lt",
  ltu: "geu",
  geu: "ltu",
};

const firstIf = (operator: Operator): Emit =>
  named((code, a, b) => code.get(a).get(b).get(a).get(b).op(operator).op(any.select));

export const ATOMICS: Readonly<Record<AtomicOperation, Emit>> = {
  swap: named((code, _, b) => code.get(b)),
  add: COMPUTATIONS.add,
  xor: COMPUTATIONS.xor,
  and: COMPUTATIONS.and,
  or: COMPUTATIONS.or,
  min: firstIf(i64.ltS),
  max: firstIf(i64.gtS),
  minu: firstIf(i64.ltU),
  maxu: firstIf(i64.gtU),
};
