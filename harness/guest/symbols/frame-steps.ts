/** Picks out the few RV64GC instructions that build a stack frame or pass control. */
import { FP, RA, SP } from "./frame-rule.ts";

export type Step =
  | { kind: "other" | "call" | "return" | "indirect-jump" | "trap-return" }
  /** `value` is the immediate: a distance for a jump or branch, and an offset from `sp` for the rest. */
  | { kind: "jump" | "branch" | "move-sp" | "set-fp"; value: number }
  | { kind: "save" | "restore"; register: number; value: number };

const Opcode = { load: 0x03, opImm: 0x13, store: 0x23, branch: 0x63, jalr: 0x67, jal: 0x6f };
const DOUBLEWORD = 3;
const TRAP_RETURNS = [0x1020_0073, 0x3020_0073]; // sret, mret
const OTHER: Step = { kind: "other" };

/** The instruction at an offset of the code, or undefined past its end. */
export function stepAt(code: Uint8Array, offset: number): (Step & { length: number }) | undefined {
  const length = (code[offset] & 3) === 3 ? 4 : 2;
  if (offset < 0 || offset + length > code.length) return undefined;
  const word = code.subarray(offset, offset + length).reduceRight((value, byte) => value * 256 + byte, 0);
  return { ...(length === 4 ? fullStep(word) : compressedStep(word)), length };
}

function fullStep(word: number): Step {
  const [opcode, funct3] = [bits(word, 6, 0), bits(word, 14, 12)];
  const [rd, rs1, rs2] = [bits(word, 11, 7), bits(word, 19, 15), bits(word, 24, 20)];
  if (TRAP_RETURNS.includes(word)) return { kind: "trap-return" };
  if (opcode === Opcode.jalr) return jumpThrough(rd, rs1);
  if (opcode === Opcode.jal) {
    return rd === RA
      ? { kind: "call" }
      : { kind: "jump", value: 2 * signed(word, [31, 31], [19, 12], [20, 20], [30, 21]) };
  }
  if (opcode === Opcode.branch) return { kind: "branch", value: 2 * signed(word, [31, 31], [7, 7], [30, 25], [11, 8]) };
  if (rs1 !== SP) return OTHER;
  if (opcode === Opcode.opImm && funct3 === 0) return addToSp(rd, signed(word, [31, 20]));
  if (funct3 !== DOUBLEWORD) return OTHER;
  if (opcode === Opcode.load) return { kind: "restore", register: rd, value: signed(word, [31, 20]) };
  return opcode === Opcode.store ? { kind: "save", register: rs2, value: signed(word, [31, 25], [11, 7]) } : OTHER;
}

function compressedStep(word: number): Step {
  const rd = bits(word, 11, 7);
  const rs2 = bits(word, 6, 2);
  // The quadrant, then funct3.
  switch (`${bits(word, 1, 0)}.${bits(word, 15, 13)}`) {
    case "0.0": // c.addi4spn
      return addToSp(8 + bits(word, 4, 2), 4 * unsigned(word, [10, 7], [12, 11], [5, 5], [6, 6]));
    case "1.0": // c.addi
      return rd === SP ? addToSp(SP, signed(word, [12, 12], [6, 2])) : OTHER;
    case "1.3": // c.addi16sp
      return rd === SP ? addToSp(SP, 16 * signed(word, [12, 12], [4, 3], [5, 5], [2, 2], [6, 6])) : OTHER;
    case "1.5": // c.j
      return {
        kind: "jump",
        value: 2 * signed(word, [12, 12], [8, 8], [10, 9], [6, 6], [7, 7], [2, 2], [11, 11], [5, 3]),
      };
    case "1.6": // c.beqz
    case "1.7": // c.bnez
      return { kind: "branch", value: 2 * signed(word, [12, 12], [6, 5], [2, 2], [11, 10], [4, 3]) };
    case "2.3": // c.ldsp
      return { kind: "restore", register: rd, value: 8 * unsigned(word, [4, 2], [12, 12], [6, 5]) };
    case "2.4": // c.jr, c.jalr
      return rs2 === 0 && rd !== 0 ? jumpThrough(bits(word, 12, 12) ? RA : 0, rd) : OTHER;
    case "2.7": // c.sdsp
      return { kind: "save", register: rs2, value: 8 * unsigned(word, [9, 7], [12, 10]) };
    default:
      return OTHER;
  }
}

function jumpThrough(link: number, target: number): Step {
  if (link === RA) return { kind: "call" };
  return { kind: target === RA ? "return" : "indirect-jump" };
}

function addToSp(rd: number, value: number): Step {
  if (rd === SP) return { kind: "move-sp", value };
  return rd === FP ? { kind: "set-fp", value } : OTHER;
}

function bits(word: number, high: number, low: number): number {
  return (word >>> low) & ((1 << (high - low + 1)) - 1);
}

/** Joins bit fields, the most significant first. */
function unsigned(word: number, ...fields: [high: number, low: number][]): number {
  return fields.reduce((value, [high, low]) => (value << (high - low + 1)) | bits(word, high, low), 0);
}

function signed(word: number, ...fields: [high: number, low: number][]): number {
  const spare = fields.reduce((left, [high, low]) => left - (high - low + 1), 32);
  return (unsigned(word, ...fields) << spare) >> spare;
}
