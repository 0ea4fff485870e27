/**
 * The pieces of assembly that random programs are made of. They may do anything, since the only claim is that both
 * tiers do the same; they are merely built to get somewhere most of the time.
 *
 * `gp` points at the boundary between two data pages, `sp` at the hart's stack and `t5` at the shared words; `tp` is
 * the hart's number, and `t6` counts loops.
 */

const PAGE = 4096;
/** The first eight fit compressed instructions. */
const REGISTERS = "a0 a1 a2 a3 a4 a5 s0 s1 a6 a7 t0 t1 t2 t3 t4 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11".split(" ");
const BINARY =
  "add sub sll slt sltu xor srl sra or and addw subw sllw srlw sraw " +
  "mul mulh mulhsu mulhu div divu rem remu mulw divw divuw remw remuw";
const EDGES = "0 1 -1 63 32 0x7fffffff 0x80000000 0xffffffff -0x80000000 1<<63 (1<<63)-1 0x123456789abcdef";
const WIDTHS = { 1: "b", 2: "h", 4: "w", 8: "d" };
export const DATA_PAGES = 8;

export function fragments({ below, between, oneIn, pick, shuffled }) {
  const target = () => (oneIn(24) ? "zero" : REGISTERS[below(oneIn(3) ? REGISTERS.length : 8)]);
  const distinct = () => shuffled(REGISTERS.slice(0, oneIn(3) ? undefined : 8));
  const small = () => (oneIn(2) ? between(-32, 31) : between(-2048, 2047));
  /** Near a boundary, and usually among the first pages, which never fault. */
  const place = () => `data + ${between(1, oneIn(3) ? DATA_PAGES - 1 : 2) * PAGE + between(-200, 40)}`;
  const load = (width = pick("b bu h hu w wu d d")) => `l${width}`;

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

  const access = (where) =>
    oneIn(2) ? `${load()} ${target()}, ${where}` : `s${pick("b h w d")} ${target()}, ${where}`;
  // The handler skips four bytes.
  const wide = (code) => `.option push; .option norvc; ${code}; .option pop`;

  /** Now and then a loop is spoiled, so that it only looks like a fill or a copy. */
  function loop(setUp, body, exit, registers) {
    const lines = oneIn(3) ? shuffled(body) : [...body];
    if (oneIn(4)) {
      const [a, b] = [pick(registers), pick(registers)];
      const extra = [`addi ${a}, ${a}, 1`, `mv ${a}, ${b}`, `add s11, s11, ${a}`, `sb ${a}, 3(gp)`, compute()];
      lines.splice(below(lines.length + 1), 0, pick(extra));
    }
    return [...setUp, "1:", ...lines, `${exit}, 1b`];
  }

  function bulk(
    copies,
    destination = place(),
    count = pick([1, 2, between(3, 40), between(40, 400), between(400, 1500)]),
  ) {
    const registers = distinct().slice(0, 5);
    const [to, from, end, value, left] = registers;
    const width = oneIn(4) ? pick([2, 4, 8]) : 1;
    const step = (oneIn(3) ? -width : width) * (oneIn(12) ? 2 : 1);
    const offset = () => pick([0, 0, -step]);
    const source = oneIn(2) ? `${destination} + ${between(-9, 9)}` : place();
    const setUp = [`lla ${to}, ${destination}`, `lla ${from}, ${source}`];
    const body = [`s${WIDTHS[width]} ${oneIn(10) ? pick([to, "zero"]) : value}, ${offset()}(${to})`];
    body.push(`addi ${to}, ${to}, ${step}`);
    if (copies) {
      const kind = WIDTHS[width] + (width < 8 && !oneIn(4) ? "u" : "");
      body.unshift(`addi ${from}, ${from}, ${step}`, `${load(kind)} ${value}, ${offset()}(${from})`);
    }
    const rounds = Math.ceil(count / width);
    if (oneIn(4)) {
      const counted = [...body, `${pick("addi addiw")} ${left}, ${left}, -1`];
      return loop([...setUp, `li ${left}, ${rounds}`], counted, `${pick("bnez bgtz")} ${left}`, registers);
    }
    const moving = copies && oneIn(2) ? from : to;
    setUp.push(`li ${end}, ${rounds * step}`, `add ${end}, ${end}, ${moving}`);
    const ordered = `${pick("bltu blt bgeu")} ${step > 0 ? `${moving}, ${end}` : `${end}, ${moving}`}`;
    return loop(setUp, body, pick([`bne ${moving}, ${end}`, `bne ${end}, ${moving}`, ordered]), registers);
  }

  return {
    compute: () => Array.from({ length: between(1, 6) }, compute),
    nearAccess: () => [
      access(`${oneIn(2) ? between(-9, 2) : 8 * between(-60, 60)}(gp)`),
      access(`${8 * below(4)}(sp)`),
    ],
    farAccess() {
      const [base, index] = distinct();
      return [
        `lla ${base}, ${place()}`,
        `andi ${index}, ${index}, 255`,
        `add ${base}, ${base}, ${index}`,
        wide(access(`0(${base})`)),
      ];
    },
    wildAccess: () => [wide(access(`${small()}(${target()})`))],
    fill: () => bulk(false),
    copy: () => bulk(true),
    atomic() {
      const [base] = distinct();
      const name = `amo${pick("swap add xor and or min max minu maxu")}.${pick("w d")}`;
      return [
        `lla ${base}, data + ${between(1, DATA_PAGES * 2 - 1) * 2048 + pick([0, 0, 0, 4, 1])}`,
        `${name} ${target()}, ${target()}, (${base})`,
      ];
    },
    reserve() {
      const [base, value, failed] = distinct();
      const width = pick("w d");
      const between = oneIn(4) ? [pick(["ecall", `sb ${value}, 1(${base})`, compute()])] : [];
      return [
        `addi ${base}, t5, 16`,
        `1: lr.${width} ${value}, (${base})`,
        ...between,
        `addi ${value}, ${value}, 1`,
        `sc.${width} ${failed}, ${value}, (${base})`,
        between.length > 0 ? `add s11, s11, ${failed}` : `bnez ${failed}, 1b`,
      ];
    },
    lock() {
      const [base, old] = distinct();
      return [
        `addi ${base}, t5, 8`,
        `1: li ${old}, 1`,
        `amoswap.w.aq ${old}, ${old}, (${base})`,
        `bnez ${old}, 1b`,
        "fence",
        `ld ${old}, 24(t5)`,
        `add ${old}, ${old}, tp`,
        `sd ${old}, 24(t5)`,
        `amoswap.w zero, zero, (${base})`,
      ];
    },
    /** Waits for the next tick, as a scheduler with nothing to run does. */
    idle() {
      const [before, now, other] = distinct();
      const turn = [
        [],
        ["sd tp, 0(sp)", "sd zero, 0(sp)"],
        [`amoswap.w ${other}, tp, (sp)`, "sw zero, 0(sp)"],
        ["wfi"],
        ["csrsi sstatus, 2", "csrci sstatus, 2"],
        [`addi ${other}, ${other}, 1`],
        [`csrr ${other}, time`],
      ];
      return [`ld ${before}, 0(t5)`, "1:", ...pick(turn), `ld ${now}, 0(t5)`, `beq ${now}, ${before}, 1b`];
    },
    system: () => [
      pick([
        `csrr ${target()}, ${pick("instret cycle time sstatus sip sepc satp mhartid")}`,
        `csrr${pick("s c")}i ${target()}, sstatus, 2`,
        `li t0, ${pick("1<<18 1<<19 3<<13")}; csrr${pick("s s c")} ${target()}, sstatus, t0`,
        `csrrw ${target()}, stval, ${target()}`,
        pick("ecall ecall sfence.vma fence fence.i"),
      ]),
    ],
    float() {
      const [fd, fs, ft] = [below(4), below(4), below(4)].map((index) => `f${8 + index}`);
      const format = pick("s d");
      return [
        pick([`fcvt.${format}.l ${fs}, ${target()}`, wide(`fl${pick("w d")} ${fs}, -4(gp)`), `csrwi frm, ${below(6)}`]),
        `f${pick("add mul div min")}.${format} ${fd}, ${fs}, ${ft}`,
        pick([`fmv.x.d ${target()}, ${fd}`, wide(`fsd ${fd}, 8(gp)`), `csrrw ${target()}, fflags, zero`]),
      ];
    },
    output: () => ["lui t0, 0x10000", oneIn(3) ? `lbu ${target()}, 5(t0)` : `sb ${target()}, 0(t0)`],
    anyWord: () => [
      `.word ${(below(2 ** 32) & ~0xfff) | (between(10, 15) << 7) | pick([0x13, 0x1b, 0x33, 0x3b, 0x53, 0x73])}`,
    ],
    /** Rewrites an immediate, every time or seldom, in an instruction that is just ahead or just behind. */
    patch() {
      const [base, word] = distinct();
      const site = [".balign 4", `3: ${wide("addi s11, s11, 0")}`];
      const store = pick([
        `sh ${word}, 2(${base})`,
        `sb ${word}, 3(${base})`,
        `slli ${word}, ${word}, 16; amoxor.w zero, ${word}, (${base})`,
      ]);
      const ahead = oneIn(2);
      const rewrite = [
        `csrr ${word}, instret`,
        `andi ${base}, ${word}, ${pick([0, 15, 255])}`,
        `bnez ${base}, 2f`,
        `lla ${base}, ${ahead ? "3f" : "3b"}`,
        `srli ${word}, ${word}, 4`,
        `andi ${word}, ${word}, -16`,
        store.startsWith("sh") ? `ori ${word}, ${word}, 13` : "nop",
        wide(store),
        "2:",
      ];
      return ahead ? [...rewrite, ...site] : [...site, ...rewrite];
    },
    /** Fills or copies over a run of instructions, and then executes it. Both bytes make instructions that fall through. */
    overwrite() {
      const [to, end, value] = distinct();
      return [
        `csrr ${value}, instret`,
        `andi ${to}, ${value}, ${pick([0, 7, 63])}`,
        `bnez ${to}, 3f`,
        `andi ${value}, ${value}, 0x100`,
        `srli ${value}, ${value}, 6`,
        `addi ${value}, ${value}, 1`,
        `lla ${to}, 3f`,
        `addi ${end}, ${to}, 48`,
        `1: sb ${value}, 0(${to})`,
        `addi ${to}, ${to}, 1`,
        `bne ${to}, ${end}, 1b`,
        "3: .fill 48, 1, 5",
      ];
    },
    /** Keeps a variable among the instructions, as old user programs do. */
    dataInCode() {
      const [base, value] = distinct();
      return [
        "j 2f",
        ".balign 8",
        "3: .dword 0",
        `2: lla ${base}, 3b`,
        `ld ${value}, 0(${base})`,
        `addi ${value}, ${value}, 1`,
        wide(`sd ${value}, 0(${base})`),
      ];
    },
    condition: () => `${pick("beq bne blt bge bltu bgeu")} ${target()}, ${oneIn(3) ? "zero" : target()}`,
  };
}
