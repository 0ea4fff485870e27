/** A decoded instruction: all that the interpreter and the translator know of the encoding. */

export type Computation =
  | "add"
  | "sub"
  | "sll"
  | "slt"
  | "sltu"
  | "xor"
  | "srl"
  | "sra"
  | "or"
  | "and"
  | "addw"
  | "subw"
  | "sllw"
  | "srlw"
  | "sraw"
  | "mul"
  | "mulh"
  | "mulhsu"
  | "mulhu"
  | "div"
  | "divu"
  | "rem"
  | "remu"
  | "mulw"
  | "divw"
  | "divuw"
  | "remw"
  | "remuw";
export type Comparison = "eq" | "ne" | "lt" | "ge" | "ltu" | "geu";
export type AtomicOperation = "swap" | "add" | "xor" | "and" | "or" | "min" | "max" | "minu" | "maxu";
export type CsrOperation = "write" | "set" | "clear";
export type SystemOperation = "ecall" | "ebreak" | "sret" | "mret" | "wfi" | "sfence";

/** Every instruction has every field, so that all have one shape. A register that it does not use is 0. */
export interface Operands {
  /** As fetched: 16 bits when compressed. */
  readonly bits: number;
  readonly length: 2 | 4;
  readonly rd: number;
  readonly rs1: number;
  readonly rs2: number;
  /** Sign-extended. For a CSR instruction, the register's number. */
  readonly imm: number;
  /** Of a memory access, in bytes. */
  readonly size: number;
  /** The second operand is `imm`, not `rs2`. For a CSR instruction, the operand is the number `rs1` itself. */
  readonly immediate: boolean;
}

/** LUI is an addition to `x0`. The `rd` or `rs2` of a floating-point load or store is an `f` register. */
export type Meaning =
  | { readonly kind: "compute"; readonly op: Computation }
  | { readonly kind: "branch"; readonly op: Comparison }
  | { readonly kind: "load"; readonly op: "signed" | "unsigned" }
  | { readonly kind: "atomic"; readonly op: AtomicOperation }
  | { readonly kind: "csr"; readonly op: CsrOperation }
  | { readonly kind: "system"; readonly op: SystemOperation }
  | {
      readonly kind:
        | "store"
        | "auipc"
        | "jal"
        | "jalr"
        | "fence"
        | "lr"
        | "sc"
        | "loadFloat"
        | "storeFloat"
        | "float"
        | "illegal";
      readonly op: undefined;
    };

export type Instruction = Operands & Meaning;
export type InstructionOf<Kind> = Instruction & { readonly kind: Kind };

export const Register = { zero: 0, ra: 1, sp: 2 } as const;

export const Opcode = {
  LOAD: 0x03,
  LOAD_FP: 0x07,
  MISC_MEM: 0x0f,
  OP_IMM: 0x13,
  AUIPC: 0x17,
  OP_IMM_32: 0x1b,
  STORE: 0x23,
  STORE_FP: 0x27,
  AMO: 0x2f,
  OP: 0x33,
  LUI: 0x37,
  OP_32: 0x3b,
  MADD: 0x43,
  MSUB: 0x47,
  NMSUB: 0x4b,
  NMADD: 0x4f,
  OP_FP: 0x53,
  BRANCH: 0x63,
  JALR: 0x67,
  JAL: 0x6f,
  SYSTEM: 0x73,
} as const;

export function isCompressed(bits: number): boolean {
  return (bits & 3) !== 3;
}

/** An operation that is `undefined` where the kind needs one is a reserved encoding, and gives an illegal instruction. */
export function instruction<Kind extends Meaning["kind"]>(
  bits: number,
  kind: Kind,
  op: InstructionOf<Kind>["op"] | undefined,
  { rd = 0, rs1 = 0, rs2 = 0, imm = 0, size = 0, immediate = false }: Partial<Operands> = {},
): Instruction {
  if (op === undefined && NEEDS_OPERATION.has(kind)) return illegal(bits);
  return { kind, op, bits, length: isCompressed(bits) ? 2 : 4, rd, rs1, rs2, imm, size, immediate } as Instruction;
}

const NEEDS_OPERATION: ReadonlySet<string> = new Set(["compute", "branch", "load", "atomic", "csr", "system"]);

export function illegal(bits: number): Instruction {
  return instruction(bits, "illegal", undefined);
}

/** Bits `high` down to `low`. */
export function field(bits: number, high: number, low: number): number {
  return (bits >>> low) & ((1 << (high - low + 1)) - 1);
}

export function signExtend(value: number, width: number): number {
  return (value << (32 - width)) >> (32 - width);
}
