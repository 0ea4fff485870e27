/**
 * What the fragments of a random program have in common.
 *
 * `gp` points at the boundary between two data pages, `sp` at the hart's stack and `t5` at the shared words; `tp` is
 * the hart's number, and `t6` counts loops.
 */

export const PAGE = 4096;
export const DATA_PAGES = 8;
/** The first eight fit compressed instructions. */
const REGISTERS = "a0 a1 a2 a3 a4 a5 s0 s1 a6 a7 t0 t1 t2 t3 t4 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11".split(" ");
const BINARY =
  "add sub sll slt sltu xor srl sra or and addw subw sllw srlw sraw " +
  "mul mulh mulhsu mulhu div divu rem remu mulw divw divuw remw remuw";
const EDGES = "0 1 -1 63 32 0x7fffffff 0x80000000 0xffffffff -0x80000000 1<<63 (1<<63)-1 0x123456789abcdef";

/** The handler skips four bytes, so what may trap should not be compressed. */
export const wide = (code) => `.option push; .option norvc; ${code}; .option pop`;

export function operands({ below, between, oneIn, pick, shuffled }) {
  const target = () => (oneIn(24) ? "zero" : REGISTERS[below(oneIn(3) ? REGISTERS.length : 8)]);
  const distinct = () => shuffled(REGISTERS.slice(0, oneIn(3) ? undefined : 8));
  const small = () => (oneIn(2) ? between(-32, 31) : between(-2048, 2047));
  /** Near a boundary, and usually among the first pages, which never fault. */
  const place = () => `data + ${between(1, oneIn(3) ? DATA_PAGES - 1 : 2) * PAGE + between(-200, 40)}`;
  const access = (where) =>
    oneIn(2) ? `l${pick("b bu h hu w wu d d")} ${target()}, ${where}` : `s${pick("b h w d")} ${target()}, ${where}`;
  const condition = () => `${pick("beq bne blt bge bltu bgeu")} ${target()}, ${oneIn(3) ? "zero" : target()}`;

  function compute() {
    const rd = target();
    const rs = oneIn(2) ? rd : target();
    return pick([
      () => `${pick(BINARY)} ${rd}, ${rs}, ${target()}`,
      () => `${pick("add xor sub addw")} ${rd}, ${rs}, ${target()}`,
      () => `${pick("addi addiw slti sltiu xori ori andi")} ${rd}, ${rs}, ${small()}`,
      () => `${pick("slli srli srai")} ${rd}, ${rs}, ${below(64)}`,
      () => `${pick("slliw srliw sraiw")} ${rd}, ${rs}, ${below(32)}`,
      () => `${pick("lui auipc")} ${rd}, ${below(2 ** 20)}`,
      () => `li ${pick(REGISTERS)}, ${pick(EDGES)}`,
    ])();
  }

  return { target, distinct, small, place, access, condition, compute };
}
