/** The control and status registers: which exist, who may use them, and which of their bits can be written. */
import { Field } from "../layout.ts";
import { PMP_ENTRIES } from "../mmu/pmp.ts";
import { Privilege } from "../types.ts";
import type { Hart } from "./hart.ts";
import { highWord } from "./operations.ts";
import {
  ALL_INTERRUPTS,
  Counter,
  Csr,
  csrPrivilege,
  Envcfg,
  Interrupt,
  MPP_SHIFT,
  SatpMode,
  SSTATUS_READABLE,
  SSTATUS_WRITABLE,
  Status,
  SUPERVISOR_INTERRUPTS,
} from "./privileged.ts";

interface Definition {
  read(hart: Hart): bigint;
  /** `value` is signed. */
  write(hart: Hart, value: bigint): void;
  /** A condition on top of the privilege in the register's number. */
  allowed?(hart: Hart): boolean;
}

/** Registers that only hold a value, with their writable bits. Translated code uses these directly. */
export const PLAIN_CSRS: ReadonlyMap<number, { field: number; mask: bigint }> = new Map([
  [Csr.sscratch, { field: Field.sscratch, mask: -1n }],
  [Csr.sepc, { field: Field.sepc, mask: ~1n }],
  [Csr.scause, { field: Field.scause, mask: -1n }],
  [Csr.stval, { field: Field.stval, mask: -1n }],
  [Csr.stvec, { field: Field.stvec, mask: ~2n }],
  [Csr.scounteren, { field: Field.scounteren, mask: 7n }],
  [Csr.senvcfg, { field: Field.senvcfg, mask: 1n }],
  [Csr.mscratch, { field: Field.mscratch, mask: -1n }],
  [Csr.mepc, { field: Field.mepc, mask: ~1n }],
  [Csr.mcause, { field: Field.mcause, mask: -1n }],
  [Csr.mtval, { field: Field.mtval, mask: -1n }],
  [Csr.mtvec, { field: Field.mtvec, mask: ~2n }],
  [Csr.mcounteren, { field: Field.mcounteren, mask: 7n }],
  [Csr.medeleg, { field: Field.medeleg, mask: 0xb3ffn }],
  [Csr.mhartid, { field: Field.mhartid, mask: 0n }],
]);

const MSTATUS_WRITABLE =
  SSTATUS_WRITABLE | Status.MIE | Status.MPIE | Status.MPP | Status.MPRV | Status.TVM | Status.TW | Status.TSR;
const MISA = [..."IMAFDCSU"].reduce((bits, letter) => bits | (1n << BigInt(letter.charCodeAt(0) - 65)), 2n << 62n);
const EVENT_COUNTERS = 29;
const TRIGGER_REGISTERS = 4;

const low = (value: bigint): number => Number(BigInt.asIntN(32, value));
const merge = (old: number, value: number, mask: number): number => (old & ~mask) | (value & mask);
const constant = (value: bigint): Definition => ({ read: () => value, write: () => {} });

function plain(field: number, mask: bigint): Definition {
  return { read: (hart) => hart.cell(field), write: (hart, value) => hart.setCell(field, value & mask) };
}

function writeBits(hart: Hart, field: number, value: bigint, mask: number): void {
  hart.setWord(field, merge(hart.word(field), low(value), mask));
}

function floatField(shift: number, mask: number): Definition {
  return {
    read: (hart) => BigInt((hart.word(Field.fcsr) >> shift) & mask),
    write(hart, value) {
      writeBits(hart, Field.fcsr, value << BigInt(shift), mask << shift);
      hart.status |= Status.FS;
    },
    allowed: (hart) => (hart.status & Status.FS) !== 0,
  };
}

function counterEnabled(hart: Hart, bit: number): boolean {
  if (hart.privilege === Privilege.Machine) return true;
  const supervisor = hart.privilege === Privilege.Supervisor ? bit : hart.word(Field.scounteren);
  return (hart.word(Field.mcounteren) & supervisor & bit) !== 0;
}

function counter(field: number, bit: number, count: (hart: Hart) => number): Definition {
  const running = (hart: Hart): boolean => !(hart.word(Field.mcountinhibit) & bit);
  return {
    read: (hart) => hart.cell(field) + (running(hart) ? BigInt(count(hart)) : 0n),
    // The write takes the place of this instruction's own increment.
    write: (hart, value) => hart.setCell(field, value - (running(hart) ? BigInt(count(hart) + 1) : 0n)),
    allowed: (hart) => counterEnabled(hart, bit),
  };
}

const cycles = counter(Field.mcycle, Counter.CY, (hart) => hart.steps);
const retired = counter(Field.minstret, Counter.IR, (hart) => hart.steps - hart.exceptions);

const DEFINITIONS = new Map<number, Definition>([
  [Csr.fflags, floatField(0, 0x1f)],
  [Csr.frm, floatField(5, 7)],
  [Csr.fcsr, floatField(0, 0xff)],
  [
    Csr.sstatus,
    {
      read: (hart) => hart.cell(Field.mstatus) & SSTATUS_READABLE,
      write(hart, value) {
        hart.status = merge(hart.status, low(value), SSTATUS_WRITABLE);
      },
    },
  ],
  [
    Csr.mstatus,
    {
      read: (hart) => hart.cell(Field.mstatus),
      write(hart, value) {
        const reservedMode = (low(value) & Status.MPP) >> MPP_SHIFT === 2;
        hart.status = merge(hart.status, low(value), reservedMode ? MSTATUS_WRITABLE & ~Status.MPP : MSTATUS_WRITABLE);
      },
    },
  ],
  [
    Csr.sie,
    {
      read: (hart) => BigInt(hart.word(Field.mie) & hart.word(Field.mideleg)),
      write: (hart, value) => writeBits(hart, Field.mie, value, hart.word(Field.mideleg)),
    },
  ],
  [
    Csr.sip,
    {
      read: (hart) => BigInt(hart.pending & hart.word(Field.mideleg)),
      write: (hart, value) => writeBits(hart, Field.mip, value, hart.word(Field.mideleg) & Interrupt.SSI),
    },
  ],
  [Csr.mie, plain(Field.mie, BigInt(ALL_INTERRUPTS))],
  [Csr.mideleg, plain(Field.mideleg, BigInt(SUPERVISOR_INTERRUPTS))],
  [
    Csr.mip,
    {
      read: (hart) => BigInt(hart.pending),
      write: (hart, value) =>
        writeBits(hart, Field.mip, value, SUPERVISOR_INTERRUPTS & ~(hart.hasSupervisorTimer ? Interrupt.STI : 0)),
    },
  ],
  [
    Csr.satp,
    {
      read: (hart) => hart.cell(Field.satp),
      write(hart, value) {
        const mode = Number((value >> 60n) & 15n);
        if (mode === SatpMode.bare || mode === SatpMode.sv39) hart.setCell(Field.satp, value);
      },
      allowed: (hart) => hart.privilege === Privilege.Machine || !(hart.status & Status.TVM),
    },
  ],
  [
    Csr.stimecmp,
    {
      read: (hart) => hart.cell(Field.stimecmp),
      write(hart, value) {
        hart.setCell(Field.stimecmp, value);
        hart.platform.timerChanged(hart);
      },
      allowed: (hart) =>
        hart.privilege === Privilege.Machine || (hart.hasSupervisorTimer && counterEnabled(hart, Counter.TM)),
    },
  ],
  [
    Csr.menvcfg,
    {
      read: (hart) => hart.cell(Field.menvcfg),
      // ADUE stays set: kernels that predate it count on the hardware to set A and D.
      write(hart, value) {
        writeBits(hart, Field.menvcfg, value, 1);
        writeBits(hart, Field.menvcfg + 4, BigInt(highWord(value)), Envcfg.STCE);
        if (hart.hasSupervisorTimer) writeBits(hart, Field.mip, 0n, Interrupt.STI);
        hart.platform.timerChanged(hart);
      },
    },
  ],
  [
    Csr.mcountinhibit,
    {
      read: (hart) => hart.cell(Field.mcountinhibit),
      write(hart, value) {
        const [cycle, instret] = [cycles.read(hart), retired.read(hart)];
        writeBits(hart, Field.mcountinhibit, value, Counter.CY | Counter.IR);
        cycles.write(hart, cycle);
        retired.write(hart, instret);
      },
    },
  ],
  [Csr.mcycle, cycles],
  [Csr.cycle, cycles],
  [Csr.minstret, retired],
  [Csr.instret, retired],
  [
    Csr.time,
    { ...constant(0n), read: (hart) => hart.platform.time(), allowed: (hart) => counterEnabled(hart, Counter.TM) },
  ],
  [Csr.misa, constant(MISA)],
]);

for (const [address, { field, mask }] of PLAIN_CSRS) DEFINITIONS.set(address, plain(field, mask));
for (const address of [Csr.mvendorid, Csr.marchid, Csr.mimpid, Csr.mconfigptr]) DEFINITIONS.set(address, constant(0n));
for (let index = 0; index < EVENT_COUNTERS; index++) {
  DEFINITIONS.set(Csr.mhpmcounter3 + index, constant(0n)).set(Csr.mhpmevent3 + index, constant(0n));
}
// A `tdata1` of zero says that there is no trigger.
for (let index = 0; index < TRIGGER_REGISTERS; index++) DEFINITIONS.set(Csr.tselect + index, constant(0n));
for (let index = 0; index < PMP_ENTRIES; index++) {
  DEFINITIONS.set(Csr.pmpaddr0 + index, {
    read: (hart) => hart.pmp.address(index),
    write(hart, value) {
      hart.pmp = hart.pmp.withAddress(index, value);
    },
  });
  if (index % 8 !== 0) continue;
  DEFINITIONS.set(Csr.pmpcfg0 + index / 4, {
    read: (hart) => hart.pmp.configuration(index),
    write(hart, value) {
      hart.pmp = hart.pmp.withConfiguration(index, value);
    },
  });
}

/** With no check of privilege. Undefined when there is no such register. */
export function readCsr(hart: Hart, address: number): bigint | undefined {
  return DEFINITIONS.get(address)?.read(hart);
}

export function isReadOnly(address: number): boolean {
  return address >> 10 === 3;
}

/** The register, if the hart may use it so in its present state. */
export function accessCsr(hart: Hart, address: number, writing: boolean): Definition | undefined {
  if (hart.privilege < csrPrivilege(address) || (writing && isReadOnly(address))) return undefined;
  const definition = DEFINITIONS.get(address);
  return definition?.allowed?.(hart) === false ? undefined : definition;
}

/** Whether the register holds or reflects something beside the hart's cells: the time, a count, or the PMP. */
export function isVolatile(address: number): boolean {
  return address >= Csr.pmpcfg0 && address < Csr.mvendorid;
}
