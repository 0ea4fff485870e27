/** Entering and leaving trap handlers, and choosing which interrupt to take. */
import { Field } from "../layout.ts";
import { Privilege } from "../types.ts";
import type { Hart } from "./hart.ts";
import { Interrupt, MPP_SHIFT, Status } from "./privileged.ts";

const BY_PRIORITY = [Interrupt.MEI, Interrupt.MSI, Interrupt.MTI, Interrupt.SEI, Interrupt.SSI, Interrupt.STI];
const SUPERVISOR = { tvec: Field.stvec, epc: Field.sepc, cause: Field.scause, tval: Field.stval };
const MACHINE = { tvec: Field.mtvec, epc: Field.mepc, cause: Field.mcause, tval: Field.mtval };
const VECTORED = 1;

/** The cause of the interrupt that the hart must take now, or 0. */
export function dueInterrupt(hart: Hart): number {
  const { requested } = hart;
  if (requested === 0) return 0;
  const { privilege, status } = hart;
  const delegated = hart.word(Field.mideleg);
  const machine = privilege < Privilege.Machine || status & Status.MIE ? requested & ~delegated : 0;
  const open = privilege === Privilege.User || (privilege === Privilege.Supervisor && status & Status.SIE);
  const due = machine || (open ? requested & delegated : 0);
  return due && 31 - Math.clz32(BY_PRIORITY.find((bit) => due & bit) ?? 1);
}

export function enterTrap(hart: Hart, interrupt: boolean, cause: number, tval: bigint): void {
  const { privilege, status } = hart;
  const delegated =
    privilege !== Privilege.Machine && (hart.word(interrupt ? Field.mideleg : Field.medeleg) >> cause) & 1;
  const fields = delegated ? SUPERVISOR : MACHINE;
  hart.copyCell(fields.epc, Field.pc);
  hart.setCell(fields.tval, tval);
  hart.setWord(fields.cause, cause);
  hart.setWord(fields.cause + 4, interrupt ? 1 << 31 : 0);
  hart.copyCell(Field.pc, fields.tvec);
  if (hart.word(fields.tvec) & VECTORED)
    hart.setCell(Field.pc, hart.cell(Field.pc) + BigInt((interrupt ? 4 * cause : 0) - VECTORED));
  if (delegated) {
    const stacked = (status & Status.SIE ? Status.SPIE : 0) | (privilege === Privilege.User ? 0 : Status.SPP);
    hart.status = (status & ~(Status.SIE | Status.SPIE | Status.SPP)) | stacked;
  } else {
    const stacked = (status & Status.MIE ? Status.MPIE : 0) | (privilege << MPP_SHIFT);
    hart.status = (status & ~(Status.MIE | Status.MPIE | Status.MPP)) | stacked;
  }
  hart.privilege = delegated ? Privilege.Supervisor : Privilege.Machine;
  hart.setWord(Field.reservation, 0);
  hart.announced = false;
  hart.traps++;
}

/** SRET. */
export function leaveSupervisorTrap(hart: Hart): void {
  const { status } = hart;
  hart.privilege = status & Status.SPP ? Privilege.Supervisor : Privilege.User;
  hart.status =
    (status & ~(Status.SIE | Status.SPP | Status.MPRV)) | Status.SPIE | (status & Status.SPIE ? Status.SIE : 0);
  hart.copyCell(Field.pc, Field.sepc);
  hart.setWord(Field.reservation, 0);
}

/** MRET. */
export function leaveMachineTrap(hart: Hart): void {
  const { status } = hart;
  hart.privilege = ((status & Status.MPP) >> MPP_SHIFT) as Privilege;
  const cleared = Status.MIE | Status.MPP | (hart.privilege === Privilege.Machine ? 0 : Status.MPRV);
  hart.status = (status & ~cleared) | Status.MPIE | (status & Status.MPIE ? Status.MIE : 0);
  hart.copyCell(Field.pc, Field.mepc);
  hart.setWord(Field.reservation, 0);
}
