/** A hart as the floating-point unit sees it. Any write to its state makes `mstatus.FS` Dirty. */
import type { FloatUnit } from "../float/index.ts";
import { Field } from "../layout.ts";
import type { Hart } from "./hart.ts";
import { Status } from "./privileged.ts";

const FRM_SHIFT = 5;

export class FloatRegisters implements FloatUnit {
  constructor(private readonly hart: Hart) {}

  get roundingMode(): number {
    return this.hart.word(Field.fcsr) >> FRM_SHIFT;
  }

  readFloat(index: number): bigint {
    return BigInt.asUintN(64, this.hart.cell(Field.f + 8 * index));
  }

  writeFloat(index: number, bits: bigint): void {
    this.hart.setCell(Field.f + 8 * index, bits);
    this.hart.status |= Status.FS;
  }

  readInteger(index: number): bigint {
    return this.hart.register(index);
  }

  writeInteger(index: number, value: bigint): void {
    if (index !== 0) this.hart.cells[index] = value;
  }

  raise(flags: number): void {
    this.hart.setWord(Field.fcsr, this.hart.word(Field.fcsr) | flags);
    this.hart.status |= Status.FS;
  }
}
