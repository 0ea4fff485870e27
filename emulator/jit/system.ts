/** Which instructions are translated, and the few privileged ones among them: those that fill a kernel's hot paths. */
import { isReadOnly, PLAIN_CSRS } from "../cpu/csr.ts";
import type { Instruction, InstructionOf } from "../cpu/instruction.ts";
import {
  Csr,
  csrPrivilege,
  SATP_MODE_SHIFT,
  SatpMode,
  SSTATUS_READABLE,
  SSTATUS_WRITABLE,
  Status,
} from "../cpu/privileged.ts";
import { Control, Field } from "../layout.ts";
import { Privilege } from "../types.ts";
import { type Code, i32, i64 } from "./wasm.ts";
import { Exit, type Writer } from "./writer.ts";

/** The bits of `sstatus` on which neither the address space nor another bit depends. */
const SIMPLE_STATUS = Status.SIE | Status.SPIE | Status.SPP;

interface Register {
  /** Pushes its value. */
  read(writer: Writer): Code;
  /** That value is in the first scratch local. */
  write(writer: Writer, instruction: InstructionOf<"csr">): void;
}

const REGISTERS = new Map<number, Register>([
  [
    Csr.sstatus,
    { read: ({ code }) => code.i32(0).load(Field.mstatus).wide(SSTATUS_READABLE).op(i64.and), write: emitStatusWrite },
  ],
  [
    Csr.sie,
    { read: ({ code }) => code.i32(0).load(Field.mie).i32(0).load(Field.mideleg).op(i64.and), write: emitEnablesWrite },
  ],
  [Csr.satp, { read: (writer) => emitTrapCheck(writer).i32(0).load(Field.satp), write: emitSatpWrite }],
]);
for (const [address, { field, mask }] of PLAIN_CSRS) REGISTERS.set(address, plain(field, mask));

export function isTranslatable(instruction: Instruction, privilege: Privilege): boolean {
  switch (instruction.kind) {
    case "csr": {
      const address = instruction.imm;
      if (privilege < csrPrivilege(address) || (isWriting(instruction) && isReadOnly(address))) return false;
      return REGISTERS.has(address);
    }
    case "system":
      if (privilege === Privilege.User) return instruction.op === "ecall";
      return instruction.op === "sfence" || (instruction.op === "sret" && privilege === Privilege.Supervisor);
    case "lr":
    case "sc":
    case "loadFloat":
    case "storeFloat":
    case "float":
    case "illegal":
      return false;
    default:
      return true;
  }
}

/** What follows it must be found again, in the new address space. */
export function switchesSpace(instruction: Instruction): boolean {
  if (instruction.kind === "system") return instruction.op !== "sfence";
  return instruction.kind === "csr" && instruction.imm === Csr.satp && isWriting(instruction);
}

/** All that `sfence.vma` does, since the TLB is never out of date. */
export function emitTrapCheck(writer: Writer): Code {
  writer.code.i32(0).loadWord(Field.mstatus).i32(Status.TVM).op(i32.and);
  writer.leaveIf(Exit.interpret);
  return writer.code;
}

export function emitCsr(writer: Writer, instruction: InstructionOf<"csr">): void {
  const register = REGISTERS.get(instruction.imm) as Register;
  register.read(writer).set(writer.scratch(0));
  if (isWriting(instruction)) register.write(writer, instruction);
  writer.code.get(writer.scratch(0));
  writer.write(instruction.rd);
}

function plain(field: number, mask: bigint): Register {
  return {
    read: ({ code }) => code.i32(0).load(field),
    write(writer, instruction) {
      writer.code.i32(0);
      pushWritten(writer, instruction).wide(mask).op(i64.and).store(field);
    },
  };
}

/** Early kernels write `sie` at every unlocking, with the value that it has. Any other is the interpreter's. */
function emitEnablesWrite(writer: Writer, instruction: InstructionOf<"csr">): void {
  pushWritten(writer, instruction).get(writer.scratch(0)).op(i64.ne);
  writer.leaveIf(Exit.interpret);
}

function emitSatpWrite(writer: Writer, instruction: InstructionOf<"csr">): void {
  const written = writer.scratch(1);
  pushWritten(writer, instruction).tee(written).i64(SATP_MODE_SHIFT).op(i64.shrU).i64(SatpMode.sv39).op(i64.ne);
  writer.leaveIf(Exit.interpret);
  writer.code.i32(0).get(written).store(Field.satp);
}

/** Leaves to the interpreter a write that changes more than the simple bits, or that may let an interrupt in. */
function emitStatusWrite(writer: Writer, instruction: InstructionOf<"csr">): void {
  const { code } = writer;
  const old = writer.scratch(0);
  const written = writer.scratch(1);
  pushWritten(writer, instruction).set(written);
  const pushChanges = (bits: number): Code => code.get(written).get(old).op(i64.xor).i64(bits).op(i64.and);
  const onlyDisables = instruction.op === "clear" && instruction.immediate && instruction.rs1 & Status.SIE;
  if (!onlyDisables) {
    code.i32(0).loadWord(Control.holdHints).get(old).op(i32.wrap).op(i32.and);
    code.i32(0).loadWord(Control.holdEnables).op(i32.or).get(written).op(i32.wrap).op(i32.and);
    // An immediate reaches only the low bits, but a plain write of it clears all the others.
    if (!instruction.immediate || instruction.op === "write")
      pushChanges(SSTATUS_WRITABLE & ~SIMPLE_STATUS)
        .op(i32.wrap)
        .op(i32.or);
    writer.leaveIf(Exit.interpret);
  }
  code.i32(0);
  pushChanges(SIMPLE_STATUS).i32(0).load(Field.mstatus).op(i64.xor).store(Field.mstatus);
}

/** The value that the instruction writes, from the old one in the first scratch local. */
function pushWritten(writer: Writer, { op, rs1, immediate }: InstructionOf<"csr">): Code {
  const code = immediate ? writer.code.i64(rs1) : writer.read(rs1);
  if (op === "clear") return code.i64(-1).op(i64.xor).get(writer.scratch(0)).op(i64.and);
  return op === "set" ? code.get(writer.scratch(0)).op(i64.or) : code;
}

function isWriting({ op, rs1 }: InstructionOf<"csr">): boolean {
  return op === "write" || rs1 !== 0;
}
