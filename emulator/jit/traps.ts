/** A system call and its return, as in cpu/traps.ts. Every other trap, and any that must be seen, is the interpreter's. */
import { Cause, Status } from "../cpu/privileged.ts";
import { Control, Field } from "../layout.ts";
import { Privilege } from "../types.ts";
import { type Code, i32, i64 } from "./wasm.ts";
import { Exit, type Writer } from "./writer.ts";

/** From SIE to SPIE, and from the privilege to SPP. */
const ENABLE_SHIFT = Math.log2(Status.SPIE / Status.SIE);
const SPP_SHIFT = Math.log2(Status.SPP);

/** ECALL in user mode. Leaves the handler's address in the first scratch local. */
export function emitCall(writer: Writer): void {
  const { code } = writer;
  pushBits(code, Field.medeleg, 1 << Cause.ecall).op(i32.eqz);
  leaveIfHeldOr(writer, Control.holdCalls);
  code.i32(0).i64(writer.pc).store(Field.sepc);
  code.i32(0).i64(0).store(Field.stval);
  code.i32(0).i64(Cause.ecall).store(Field.scause);
  code.i32(0).i32(Privilege.Supervisor).storeWord(Field.privilege);
  pushBits(code.i32(0), Field.mstatus, Status.SIE).i32(ENABLE_SHIFT).op(i32.shl);
  replaceStatus(code);
  code.i32(0).i32(0).loadWord(Control.calls).i32(1).op(i32.add).storeWord(Control.calls);
  code.i32(0).load(Field.stvec).i64(-4).op(i64.and).set(writer.scratch(0));
}

/** SRET in supervisor mode. Leaves the address to resume at in the first scratch local. */
export function emitReturn(writer: Writer): void {
  const { code } = writer;
  pushBits(code, Field.mstatus, Status.TSR | Status.MPRV);
  leaveIfHeldOr(writer, Control.holdReturns);
  pushBits(code.i32(0), Field.mstatus, Status.SPP).i32(SPP_SHIFT).op(i32.shrU).storeWord(Field.privilege);
  pushBits(code.i32(0), Field.mstatus, Status.SPIE).i32(ENABLE_SHIFT).op(i32.shrU).i32(Status.SPIE).op(i32.or);
  replaceStatus(code);
  code.i32(0).load(Field.sepc).set(writer.scratch(0));
}

function pushBits(code: Code, field: number, bits: number): Code {
  return code.i32(0).loadWord(field).i32(bits).op(i32.and);
}

function leaveIfHeldOr(writer: Writer, hold: number): void {
  writer.code.i32(0).loadWord(hold).op(i32.or);
  writer.leaveIf(Exit.interpret);
}

/** Pops a zero and the new SIE, SPIE and SPP. Either instruction also ends a reservation. */
function replaceStatus(code: Code): void {
  pushBits(code, Field.mstatus, ~(Status.SIE | Status.SPIE | Status.SPP))
    .op(i32.or)
    .storeWord(Field.mstatus);
  code.i32(0).i32(0).storeWord(Field.reservation);
}
