/**
 * How DWARF encodes one value (DWARF 5, section 7.5.6). The indexed forms of split DWARF are stepped over and give
 * no value: GCC writes them only when the information itself goes to another file.
 */
import { type Cursor, MalformedElfError } from "../cursor.ts";
import { ADDRESS_SIZE } from "./constants.ts";

/** What the size of some forms depends on. */
export interface Encoding {
  version: number;
  offsetSize: number;
}

/** A number (a string's offset, for the string forms), or a block of bytes. */
export type Value = number | Uint8Array | undefined;

export const Form = {
  addr: 0x01,
  block2: 0x03,
  block4: 0x04,
  data2: 0x05,
  data4: 0x06,
  data8: 0x07,
  string: 0x08,
  block: 0x09,
  block1: 0x0a,
  data1: 0x0b,
  flag: 0x0c,
  sdata: 0x0d,
  strp: 0x0e,
  udata: 0x0f,
  refAddr: 0x10,
  ref1: 0x11,
  ref2: 0x12,
  ref4: 0x13,
  ref8: 0x14,
  refUdata: 0x15,
  secOffset: 0x17,
  exprloc: 0x18,
  flagPresent: 0x19,
  strx: 0x1a,
  addrx: 0x1b,
  data16: 0x1e,
  lineStrp: 0x1f,
  refSig8: 0x20,
  implicitConst: 0x21,
  loclistx: 0x22,
  rnglistx: 0x23,
  strx1: 0x25,
  addrx4: 0x2c,
} as const;

const DWARF64_MARK = 0xffff_ffff;

/** Reads the length that opens a unit, and gives the unit's body. */
export function splitUnit(section: Cursor): { body: Cursor; offsetSize: number } {
  const length = section.unsigned(4);
  if (length === DWARF64_MARK) return { body: section.split(section.unsigned(8)), offsetSize: 8 };
  return { body: section.split(length), offsetSize: 4 };
}

export function readValue(cursor: Cursor, form: number, encoding: Encoding): Value {
  switch (form) {
    case Form.data1:
    case Form.ref1:
    case Form.flag:
      return cursor.u8();
    case Form.data2:
    case Form.ref2:
      return cursor.unsigned(2);
    case Form.data4:
    case Form.ref4:
      return cursor.unsigned(4);
    case Form.data8:
    case Form.ref8:
    case Form.addr:
      return cursor.unsigned(8);
    case Form.strp:
    case Form.lineStrp:
    case Form.secOffset:
      return cursor.unsigned(encoding.offsetSize);
    case Form.refAddr:
      return cursor.unsigned(encoding.version === 2 ? ADDRESS_SIZE : encoding.offsetSize);
    case Form.udata:
    case Form.refUdata:
      return cursor.uleb();
    case Form.sdata:
      return cursor.sleb();
    case Form.string:
      return cursor.skipString();
    case Form.block1:
      return cursor.take(cursor.u8());
    case Form.block2:
      return cursor.take(cursor.unsigned(2));
    case Form.block4:
      return cursor.take(cursor.unsigned(4));
    case Form.block:
    case Form.exprloc:
      return cursor.take(cursor.uleb());
    case Form.flagPresent:
      return 1;
    default:
      skipValue(cursor, form);
      return undefined;
  }
}

function skipValue(cursor: Cursor, form: number): void {
  if (form === Form.data16) cursor.skip(16);
  else if (form === Form.refSig8) cursor.skip(8);
  // strx1 to strx4, then addrx1 to addrx4.
  else if (form >= Form.strx1 && form <= Form.addrx4) cursor.skip(((form - Form.strx1) % 4) + 1);
  else if (form === Form.strx || form === Form.addrx || form === Form.loclistx || form === Form.rnglistx) cursor.uleb();
  else if (form !== Form.implicitConst) throw new MalformedElfError(`DWARF form ${form} is not known.`);
}
