/**
 * The computing instructions of the F and D extensions, exact in results and flags.
 *
 * The host's floating point is not used, since it has one rounding mode and no flags. Loads, stores, `fcsr` and
 * `mstatus.FS` are the hart's business.
 */
import { add, divide, multiply, multiplyAdd, negate, squareRoot } from "./arithmetic.ts";
import { classify, equal, extreme, less, lessOrEqual } from "./comparison.ts";
import { changeFormat, fromInteger, type IntegerType, toInteger } from "./conversion.ts";
import { DOUBLE, type Format, type Operand, SINGLE, unpack, withSign } from "./format.ts";
import { type Environment, Mode } from "./rounding.ts";

/** A hart's registers. Values are unsigned and 64 bits wide. */
export interface FloatUnit {
  readFloat(index: number): bigint;
  writeFloat(index: number, bits: bigint): void;
  readInteger(index: number): bigint;
  /** Is called for `x0` too. */
  writeInteger(index: number, value: bigint): void;
  /** `frm`. */
  readonly roundingMode: number;
  /** Sets these bits of `fflags`. Is not called with none. */
  raise(flags: number): void;
}

const Opcode = { MADD: 0x43, MSUB: 0x47, NMSUB: 0x4b, NMADD: 0x4f, OP_FP: 0x53 } as const;

/** `funct5` of OP-FP. */
const Operation = {
  ADD: 0x00,
  SUB: 0x01,
  MUL: 0x02,
  DIV: 0x03,
  SIGN_INJECT: 0x04,
  MIN_MAX: 0x05,
  CHANGE_FORMAT: 0x08,
  SQRT: 0x0b,
  COMPARE: 0x14,
  TO_INTEGER: 0x18,
  FROM_INTEGER: 0x1a,
  MOVE_TO_INTEGER_OR_CLASSIFY: 0x1c,
  MOVE_FROM_INTEGER: 0x1e,
} as const;

/** By `fmt`. */
const FORMATS: readonly Format[] = [SINGLE, DOUBLE];
/** By `rs2` of a conversion. */
const INTEGER_TYPES: readonly IntegerType[] = [
  { width: 32, signed: true },
  { width: 32, signed: false },
  { width: 64, signed: true },
  { width: 64, signed: false },
];
/** By `funct3`. */
const COMPARISONS = [lessOrEqual, less, equal];
const EXTREMES = ["least", "greatest"] as const;

interface Fields {
  opcode: number;
  funct3: number;
  rs1: number;
  rs2: number;
  /** Also `rs3`. */
  funct5: number;
}

/** Undefined when the instruction is illegal. */
type Result = { float: bigint } | { integer: bigint } | undefined;

/** Executes an instruction of OP-FP or of the four fused opcodes. An illegal one gives false and changes nothing. */
export function executeFloat(instruction: number, unit: FloatUnit): boolean {
  const field = (low: number, bits: number): number => (instruction >>> low) & ((1 << bits) - 1);
  const format = FORMATS[field(25, 2)];
  const fields = {
    opcode: field(0, 7),
    funct3: field(12, 3),
    rs1: field(15, 5),
    rs2: field(20, 5),
    funct5: field(27, 5),
  };
  // Where `funct3` picks an operation rather than a mode, its legal values are all below the reserved modes.
  const mode = fields.funct3 === Mode.Dynamic ? unit.roundingMode : fields.funct3;
  if (!format || mode > Mode.NearestAway) return false;

  const environment: Environment = { format, mode, flags: 0 };
  const result = (fields.opcode === Opcode.OP_FP ? operate : fuse)(environment, fields, unit);
  if (!result) return false;
  const rd = field(7, 5);
  if ("float" in result) unit.writeFloat(rd, result.float | format.box);
  else unit.writeInteger(rd, BigInt.asUintN(64, result.integer));
  if (environment.flags !== 0) unit.raise(environment.flags);
  return true;
}

function fuse(environment: Environment, { opcode, rs1, rs2, funct5: rs3 }: Fields, unit: FloatUnit): Result {
  const [a, b, c] = [rs1, rs2, rs3].map((index) => unpack(environment.format, unit.readFloat(index)));
  switch (opcode) {
    case Opcode.MADD:
      return { float: multiplyAdd(environment, a, b, c) };
    case Opcode.MSUB:
      return { float: multiplyAdd(environment, a, b, negate(c)) };
    case Opcode.NMSUB:
      return { float: multiplyAdd(environment, negate(a), b, c) };
    case Opcode.NMADD:
      return { float: multiplyAdd(environment, negate(a), b, negate(c)) };
    default:
      return undefined;
  }
}

function operate(environment: Environment, { funct3, rs1, rs2, funct5 }: Fields, unit: FloatUnit): Result {
  const { format } = environment;
  const a = unpack(format, unit.readFloat(rs1));
  const b = unpack(format, unit.readFloat(rs2));
  const type = INTEGER_TYPES[rs2];
  switch (funct5) {
    case Operation.ADD:
      return { float: add(environment, a, b) };
    case Operation.SUB:
      return { float: add(environment, a, negate(b)) };
    case Operation.MUL:
      return { float: multiply(environment, a, b) };
    case Operation.DIV:
      return { float: divide(environment, a, b) };
    case Operation.SQRT:
      return rs2 === 0 ? { float: squareRoot(environment, a) } : undefined;
    case Operation.SIGN_INJECT:
      return injectSign(format, funct3, a, b);
    case Operation.MIN_MAX:
      return EXTREMES[funct3] && { float: extreme(environment, EXTREMES[funct3], a, b) };
    case Operation.COMPARE:
      return COMPARISONS[funct3] && { integer: BigInt(COMPARISONS[funct3](environment, a, b)) };
    case Operation.CHANGE_FORMAT:
      if (!FORMATS[rs2] || FORMATS[rs2] === format) return undefined;
      return { float: changeFormat(environment, unpack(FORMATS[rs2], unit.readFloat(rs1))) };
    case Operation.TO_INTEGER:
      // A 32-bit result is sign-extended even when it is unsigned.
      return type && { integer: BigInt.asIntN(type.width, toInteger(environment, type, a)) };
    case Operation.FROM_INTEGER:
      return type && { float: fromInteger(environment, type, unit.readInteger(rs1)) };
    case Operation.MOVE_TO_INTEGER_OR_CLASSIFY:
      if (rs2 !== 0 || funct3 > 1) return undefined;
      // A move takes the low bits as they are, boxed or not.
      return { integer: funct3 === 0 ? BigInt.asIntN(format.width, unit.readFloat(rs1)) : classify(a) };
    case Operation.MOVE_FROM_INTEGER:
      return rs2 === 0 && funct3 === 0 ? { float: BigInt.asUintN(format.width, unit.readInteger(rs1)) } : undefined;
    default:
      return undefined;
  }
}

/** FSGNJ, FSGNJN or FSGNJX. */
function injectSign(format: Format, funct3: number, a: Operand, b: Operand): Result {
  const negative = [b.negative, !b.negative, a.negative !== b.negative][funct3];
  return negative === undefined ? undefined : { float: withSign(format, negative, a.bits & ~format.signBit) };
}
