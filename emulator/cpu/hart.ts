/** One hart's registers, which live in the shared memory, and the little else that it keeps. */
import { WIDE } from "../clock.ts";
import { type Arena, Field, HART_BYTES, HART_HOMES, readAddress, writeAddress } from "../layout.ts";
import { Pmp } from "../mmu/pmp.ts";
import { type HartView, Privilege } from "../types.ts";
import { readCsr } from "./csr.ts";
import { Envcfg, FS_INITIAL, SatpMode, Status, StatusHigh } from "./privileged.ts";

/** What a hart needs of the machine around it. */
export interface Platform {
  /** `mtime`. */
  time(): bigint;
  /** `stimecmp`, or whether it counts, has changed. */
  timerChanged(hart: Hart): void;
  /** A register was changed from outside the guest. */
  disturbed(hart: Hart): void;
}

export interface HartState {
  words: Int32Array;
  rest: Pick<Hart, "activity" | "pmp" | "steps" | "exceptions" | "traps" | "effects" | "announced">;
}

interface Views {
  cells: BigInt64Array;
  words: Int32Array;
}

export class Hart implements HartView {
  /** The state as laid out in `Field`. Its first 32 cells are the `x` registers. */
  cells: BigInt64Array;
  words: Int32Array;
  activity: HartView["activity"] = "running";
  pmp = Pmp.UNCONFIGURED;
  /** Instructions begun: those that retired, and those that raised an exception. */
  steps = WIDE;
  exceptions = 0;
  traps = 0;
  /** Counts what a loop can do or depend on that shows in neither registers nor RAM: devices, and the time. */
  effects = 0;
  /** The instruction at `pc` has been reported to `onExecute` hooks already. */
  announced = false;

  private readonly home: Views;
  private readonly stage: Views;

  constructor(
    readonly id: number,
    arena: Arena,
    readonly platform: Platform,
    fpuOn: boolean,
  ) {
    this.home = viewsAt(arena, HART_HOMES + id * HART_BYTES);
    this.stage = viewsAt(arena, 0);
    this.steps = 0;
    this.cells = this.home.cells;
    this.words = this.home.words.fill(0);
    this.privilege = Privilege.Machine;
    this.status = fpuOn ? FS_INITIAL : 0;
    this.setWord(Field.mhartid, id);
    this.setWord(Field.menvcfg + 4, Envcfg.ADUE);
    this.setCell(Field.stimecmp, -1n);
  }

  /** Moves the state to where translated code expects the running hart's. */
  enter(): void {
    this.moveTo(this.stage);
  }

  /** Another hart may now store anywhere, so a reservation is lost. */
  leave(): void {
    this.setWord(Field.reservation, 0);
    this.moveTo(this.home);
  }

  cell(field: number): bigint {
    return this.cells[field >> 3];
  }

  setCell(field: number, value: bigint): void {
    this.cells[field >> 3] = value;
  }

  copyCell(to: number, from: number): void {
    const { words } = this;
    words[to >> 2] = words[from >> 2];
    words[(to >> 2) + 1] = words[(from >> 2) + 1];
  }

  word(field: number): number {
    return this.words[field >> 2];
  }

  setWord(field: number, value: number): void {
    this.words[field >> 2] = value;
  }

  get pc(): bigint {
    return BigInt.asUintN(64, this.cell(Field.pc));
  }

  /** `pc` as a signed number. */
  get position(): number {
    return readAddress(this.words, Field.pc >> 2);
  }

  set position(address: number) {
    writeAddress(this.words, Field.pc >> 2, address);
  }

  get privilege(): Privilege {
    return this.word(Field.privilege) as Privilege;
  }

  set privilege(privilege: Privilege) {
    this.setWord(Field.privilege, privilege);
  }

  /** The low word of `mstatus`, from which the high one follows. */
  get status(): number {
    return this.word(Field.mstatus);
  }

  set status(status: number) {
    const dirty = (status & Status.FS) === Status.FS;
    this.setWord(Field.mstatus, status);
    this.setWord(Field.mstatus + 4, StatusHigh.UXL | StatusHigh.SXL | (dirty ? StatusHigh.SD : 0));
  }

  /** `mip`. */
  get pending(): number {
    return this.word(Field.mip) | this.word(Field.wires);
  }

  /** The interrupts that are pending and enabled in `mie`, whatever `mstatus` says. */
  get requested(): number {
    return this.pending & this.word(Field.mie);
  }

  /** The page number of the root page table, or -1 when `satp` asks for no translation. */
  get root(): number {
    const high = this.word(Field.satp + 4);
    return high >>> 28 === SatpMode.sv39 ? (high & 0xfff) * 2 ** 32 + (this.word(Field.satp) >>> 0) : -1;
  }

  /** Whether `stimecmp` drives STIP. */
  get hasSupervisorTimer(): boolean {
    return (this.word(Field.menvcfg + 4) & Envcfg.STCE) !== 0;
  }

  register(index: number): bigint {
    return BigInt.asUintN(64, this.cells[checkRegister(index)]);
  }

  setRegister(index: number, value: bigint): void {
    if (checkRegister(index) !== 0) this.cells[index] = value;
    this.effects++;
    this.platform.disturbed(this);
  }

  csr(address: number): bigint {
    const value = readCsr(this, address);
    if (value === undefined) throw new RangeError(`There is no CSR 0x${address.toString(16)}.`);
    return BigInt.asUintN(64, value);
  }

  save(): HartState {
    const { activity, pmp, steps, exceptions, traps, effects, announced } = this;
    return { words: this.words.slice(), rest: { activity, pmp, steps, exceptions, traps, effects, announced } };
  }

  restore({ words, rest }: HartState): void {
    this.words.set(words);
    Object.assign(this, rest);
  }

  private moveTo({ cells, words }: Views): void {
    words.set(this.words);
    this.cells = cells;
    this.words = words;
  }
}

function viewsAt({ memory }: Arena, offset: number): Views {
  return {
    cells: new BigInt64Array(memory.buffer, offset, HART_BYTES / 8),
    words: new Int32Array(memory.buffer, offset, HART_BYTES / 4),
  };
}

function checkRegister(index: number): number {
  if (index !== (index & 31)) throw new RangeError(`There is no register x${index}.`);
  return index;
}
