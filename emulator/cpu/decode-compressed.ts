/** The 16-bit instructions of the C extension, each decoded as the instruction that it stands for. */
import {
  type Computation,
  field,
  type Instruction,
  illegal,
  instruction,
  Register,
  signExtend,
} from "./instruction.ts";

/** Where the bits of an immediate go, in the order that they stand in from bit 12 down. `_` is a bit of something else. */
const _ = -1;
const Layout = {
  addi4spn: [5, 4, 9, 8, 7, 6, 2, 3],
  word: [5, 4, 3, _, _, _, 2, 6],
  double: [5, 4, 3, _, _, _, 7, 6],
  small: [5, _, _, _, _, _, 4, 3, 2, 1, 0],
  addi16sp: [9, _, _, _, _, _, 4, 6, 8, 7, 5],
  jump: [11, 4, 9, 8, 10, 6, 7, 3, 2, 1, 5],
  branch: [8, 4, 3, _, _, _, 7, 6, 2, 1, 5],
  loadWordSp: [5, _, _, _, _, _, 4, 3, 2, 7, 6],
  loadDoubleSp: [5, _, _, _, _, _, 4, 3, 8, 7, 6],
  storeWordSp: [5, 4, 3, 2, 7, 6],
  storeDoubleSp: [5, 4, 3, 8, 7, 6],
} as const;

/** By bit 12 and bits 6 to 5. */
const ARITHMETIC: readonly Computation[] = ["sub", "xor", "or", "and", "subw", "addw"];
const FIRST_SHORT_REGISTER = 8;

export function decodeCompressed(bits: number): Instruction {
  return [quadrant0, quadrant1, quadrant2][bits & 3](bits, field(bits, 15, 13));
}

function quadrant0(bits: number, funct3: number): Instruction {
  const data = FIRST_SHORT_REGISTER + field(bits, 4, 2);
  if (funct3 === 0) {
    const imm = gather(bits, Layout.addi4spn);
    return imm === 0 ? illegal(bits) : withImmediate(bits, "add", data, Register.sp, imm);
  }
  if (funct3 === 4) return illegal(bits);
  const imm = gather(bits, (funct3 & 3) === 2 ? Layout.word : Layout.double);
  return access(bits, funct3, data, FIRST_SHORT_REGISTER + field(bits, 9, 7), imm);
}

function quadrant1(bits: number, funct3: number): Instruction {
  const rd = field(bits, 11, 7);
  const short = FIRST_SHORT_REGISTER + field(bits, 9, 7);
  const imm = signExtend(gather(bits, Layout.small), 6);
  switch (funct3) {
    case 0:
      return withImmediate(bits, "add", rd, rd, imm);
    case 1:
      return rd === 0 ? illegal(bits) : withImmediate(bits, "addw", rd, rd, imm);
    case 2:
      return withImmediate(bits, "add", rd, Register.zero, imm);
    case 3:
      if (imm === 0) return illegal(bits);
      if (rd === Register.sp) return withImmediate(bits, "add", rd, rd, signExtend(gather(bits, Layout.addi16sp), 10));
      return withImmediate(bits, "add", rd, Register.zero, imm << 12);
    case 4:
      return arithmetic(bits, short, imm);
    case 5:
      return instruction(bits, "jal", undefined, { imm: signExtend(gather(bits, Layout.jump), 12) });
    default:
      return instruction(bits, "branch", funct3 === 6 ? "eq" : "ne", {
        rs1: short,
        imm: signExtend(gather(bits, Layout.branch), 9),
      });
  }
}

function arithmetic(bits: number, rd: number, imm: number): Instruction {
  const funct2 = field(bits, 11, 10);
  if (funct2 < 2) return withImmediate(bits, funct2 === 0 ? "srl" : "sra", rd, rd, imm & 63);
  if (funct2 === 2) return withImmediate(bits, "and", rd, rd, imm);
  const op = ARITHMETIC[(field(bits, 12, 12) << 2) | field(bits, 6, 5)];
  return instruction(bits, "compute", op, { rd, rs1: rd, rs2: FIRST_SHORT_REGISTER + field(bits, 4, 2) });
}

function quadrant2(bits: number, funct3: number): Instruction {
  const rd = field(bits, 11, 7);
  const rs2 = field(bits, 6, 2);
  const word = (funct3 & 3) === 2;
  if (funct3 === 0) return withImmediate(bits, "sll", rd, rd, gather(bits, Layout.small));
  if (funct3 > 4)
    return access(bits, funct3, rs2, Register.sp, gather(bits, word ? Layout.storeWordSp : Layout.storeDoubleSp));
  if (funct3 < 4) {
    if (rd === 0 && funct3 !== 1) return illegal(bits);
    return access(bits, funct3, rd, Register.sp, gather(bits, word ? Layout.loadWordSp : Layout.loadDoubleSp));
  }
  const bit12 = field(bits, 12, 12) === 1;
  if (rs2 !== 0) return instruction(bits, "compute", "add", { rd, rs1: bit12 ? rd : Register.zero, rs2 });
  if (rd !== 0) return instruction(bits, "jalr", undefined, { rd: bit12 ? Register.ra : Register.zero, rs1: rd });
  return bit12 ? instruction(bits, "system", "ebreak") : illegal(bits);
}

/** In quadrants 0 and 2 alike, `funct3` 1 to 3 are FLD, LW and LD, and 5 to 7 are FSD, SW and SD. */
function access(bits: number, funct3: number, data: number, rs1: number, imm: number): Instruction {
  const float = (funct3 & 3) === 1;
  const size = (funct3 & 3) === 2 ? 4 : 8;
  if (funct3 > 4) return instruction(bits, float ? "storeFloat" : "store", undefined, { rs1, rs2: data, imm, size });
  const operands = { rd: data, rs1, imm, size };
  return float ? instruction(bits, "loadFloat", undefined, operands) : instruction(bits, "load", "signed", operands);
}

function withImmediate(bits: number, op: Computation, rd: number, rs1: number, imm: number): Instruction {
  return instruction(bits, "compute", op, { rd, rs1, imm, immediate: true });
}

function gather(bits: number, layout: readonly number[]): number {
  let value = 0;
  for (let index = 0; index < layout.length; index++) {
    if (layout[index] !== _) value |= ((bits >> (12 - index)) & 1) << layout[index];
  }
  return value;
}
