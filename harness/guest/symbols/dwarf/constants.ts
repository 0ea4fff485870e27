/** The `DW_TAG_`, `DW_AT_` and `DW_OP_` numbers that we use, from chapter 7 of DWARF 5. */

export const Tag = {
  arrayType: 0x01,
  enumerationType: 0x04,
  lexicalBlock: 0x0b,
  member: 0x0d,
  pointerType: 0x0f,
  structureType: 0x13,
  subroutineType: 0x15,
  typedef: 0x16,
  unionType: 0x17,
  inlinedSubroutine: 0x1d,
  subrangeType: 0x21,
  constType: 0x26,
  subprogram: 0x2e,
  variable: 0x34,
  volatileType: 0x35,
  restrictType: 0x37,
  atomicType: 0x47,
} as const;

export const At = {
  location: 0x02,
  name: 0x03,
  byteSize: 0x0b,
  stmtList: 0x10,
  lowPc: 0x11,
  highPc: 0x12,
  compDir: 0x1b,
  upperBound: 0x2f,
  abstractOrigin: 0x31,
  count: 0x37,
  dataMemberLocation: 0x38,
  specification: 0x47,
  type: 0x49,
  ranges: 0x55,
  callFile: 0x58,
  callLine: 0x59,
  dataBitOffset: 0x6b,
} as const;

export const Op = { addr: 0x03, plusUconst: 0x23 } as const;

export const ADDRESS_SIZE = 8;
