/** The decoder of RV64GC (RISC-V unprivileged specification, "RV32/64G Instruction Set Listings"). */
import { decodeCompressed } from "./decode-compressed.ts";
import {
  type AtomicOperation,
  type Comparison,
  type Computation,
  type CsrOperation,
  field,
  type Instruction,
  illegal,
  instruction,
  isCompressed,
  Opcode,
  type SystemOperation,
  signExtend,
} from "./instruction.ts";

type Table<T> = Readonly<Record<number, T | undefined>>;

/** By `funct7`, then `funct3`. */
const OP: Table<Table<Computation>> = {
  0: ["add", "sll", "slt", "sltu", "xor", "srl", "or", "and"],
  1: ["mul", "mulh", "mulhsu", "mulhu", "div", "divu", "rem", "remu"],
  32: { 0: "sub", 5: "sra" },
};
const OP_32: Table<Table<Computation>> = {
  0: { 0: "addw", 1: "sllw", 5: "srlw" },
  1: { 0: "mulw", 4: "divw", 5: "divuw", 6: "remw", 7: "remuw" },
  32: { 0: "subw", 5: "sraw" },
};
/** By `funct3`. */
const BRANCHES: Table<Comparison> = { 0: "eq", 1: "ne", 4: "lt", 5: "ge", 6: "ltu", 7: "geu" };
const CSR_OPERATIONS: Table<CsrOperation> = { 1: "write", 2: "set", 3: "clear" };
/** By `funct5`. */
const ATOMICS: Table<AtomicOperation> = {
  0: "add",
  1: "swap",
  4: "xor",
  8: "or",
  12: "and",
  16: "min",
  20: "max",
  24: "minu",
  28: "maxu",
};
const LR = 2;
const SC = 3;
/** By `funct12`. */
const SYSTEM: Table<SystemOperation> = { 0: "ecall", 1: "ebreak", 258: "sret", 261: "wfi", 770: "mret" };
const SFENCE_VMA = 9;

const CACHE_BITS = 14;
const cache = new Array<Instruction>(1 << CACHE_BITS).fill(illegal(0));

/** `fetched` is a signed 32-bit word. When the instruction is compressed, its upper half is ignored. */
export function decode(fetched: number): Instruction {
  const bits = isCompressed(fetched) ? fetched & 0xffff : fetched;
  const slot = Math.imul(bits, 0x9e3779b1) >>> (32 - CACHE_BITS);
  if (cache[slot].bits !== bits) cache[slot] = isCompressed(bits) ? decodeCompressed(bits) : decodeFull(bits);
  return cache[slot];
}

function decodeFull(bits: number): Instruction {
  const rd = field(bits, 11, 7);
  const rs1 = field(bits, 19, 15);
  const rs2 = field(bits, 24, 20);
  const funct3 = field(bits, 14, 12);
  const funct7 = field(bits, 31, 25);
  const imm = bits >> 20;
  const size = 1 << (funct3 & 3);
  const wordOrDouble = funct3 === 2 || funct3 === 3;
  switch (field(bits, 6, 0)) {
    case Opcode.LUI:
      return instruction(bits, "compute", "add", { rd, imm: bits & ~0xfff, immediate: true });
    case Opcode.AUIPC:
      return instruction(bits, "auipc", undefined, { rd, imm: bits & ~0xfff });
    case Opcode.JAL:
      return instruction(bits, "jal", undefined, { rd, imm: jumpOffset(bits) });
    case Opcode.JALR:
      return funct3 === 0 ? instruction(bits, "jalr", undefined, { rd, rs1, imm }) : illegal(bits);
    case Opcode.BRANCH:
      return instruction(bits, "branch", BRANCHES[funct3], { rs1, rs2, imm: branchOffset(bits) });
    case Opcode.LOAD:
      if (funct3 === 7) return illegal(bits);
      return instruction(bits, "load", funct3 < 4 ? "signed" : "unsigned", { rd, rs1, imm, size });
    case Opcode.STORE:
      if (funct3 > 3) return illegal(bits);
      return instruction(bits, "store", undefined, { rs1, rs2, imm: (imm & ~31) | rd, size });
    case Opcode.LOAD_FP:
      return wordOrDouble ? instruction(bits, "loadFloat", undefined, { rd, rs1, imm, size }) : illegal(bits);
    case Opcode.STORE_FP:
      if (!wordOrDouble) return illegal(bits);
      return instruction(bits, "storeFloat", undefined, { rs1, rs2, imm: (imm & ~31) | rd, size });
    case Opcode.OP_IMM:
      return withImmediate(bits, OP, 6);
    case Opcode.OP_IMM_32:
      return withImmediate(bits, OP_32, 5);
    case Opcode.OP:
      return instruction(bits, "compute", OP[funct7]?.[funct3], { rd, rs1, rs2 });
    case Opcode.OP_32:
      return instruction(bits, "compute", OP_32[funct7]?.[funct3], { rd, rs1, rs2 });
    case Opcode.MISC_MEM:
      return funct3 <= 1 ? instruction(bits, "fence", undefined) : illegal(bits);
    case Opcode.AMO:
      if (!wordOrDouble) return illegal(bits);
      if (funct7 >> 2 === LR) return rs2 === 0 ? instruction(bits, "lr", undefined, { rd, rs1, size }) : illegal(bits);
      if (funct7 >> 2 === SC) return instruction(bits, "sc", undefined, { rd, rs1, rs2, size });
      return instruction(bits, "atomic", ATOMICS[funct7 >> 2], { rd, rs1, rs2, size });
    case Opcode.SYSTEM:
      if (funct3 !== 0) {
        return instruction(bits, "csr", CSR_OPERATIONS[funct3 & 3], {
          rd,
          rs1,
          imm: bits >>> 20,
          immediate: funct3 > 4,
        });
      }
      if (rd === 0 && funct7 === SFENCE_VMA) return instruction(bits, "system", "sfence");
      return instruction(bits, "system", rd === 0 && rs1 === 0 ? SYSTEM[bits >>> 20] : undefined);
    case Opcode.MADD:
    case Opcode.MSUB:
    case Opcode.NMSUB:
    case Opcode.NMADD:
    case Opcode.OP_FP:
      return instruction(bits, "float", undefined);
    default:
      return illegal(bits);
  }
}

function withImmediate(bits: number, table: Table<Table<Computation>>, shiftWidth: number): Instruction {
  const funct3 = field(bits, 14, 12);
  const operands = { rd: field(bits, 11, 7), rs1: field(bits, 19, 15), imm: bits >> 20, immediate: true };
  const isShift = funct3 === 1 || funct3 === 5;
  if (!isShift) return instruction(bits, "compute", table[0]?.[funct3], operands);
  const imm = field(bits, 19 + shiftWidth, 20);
  const funct7 = ((bits >>> 20) - imm) >> 5;
  return instruction(bits, "compute", funct7 === 1 ? undefined : table[funct7]?.[funct3], { ...operands, imm });
}

function branchOffset(bits: number): number {
  return signExtend(
    (field(bits, 31, 31) << 12) | (field(bits, 7, 7) << 11) | (field(bits, 30, 25) << 5) | (field(bits, 11, 8) << 1),
    13,
  );
}

function jumpOffset(bits: number): number {
  return signExtend(
    (field(bits, 31, 31) << 20) |
      (field(bits, 19, 12) << 12) |
      (field(bits, 20, 20) << 11) |
      (field(bits, 30, 21) << 1),
    21,
  );
}
