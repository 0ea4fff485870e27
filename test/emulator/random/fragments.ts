/**
 * The pieces of assembly that random programs are made of. They may do anything, since the only claim is that both
 * tiers do the same; they are merely built to get somewhere most of the time.
 */
import { DATA_PAGES, operands, wide } from "./operands.ts";

export function fragments(dice) {
  const { below, between, oneIn, pick } = dice;
  const { target, distinct, small, place, access, compute } = operands(dice);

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
    aroundZero: () => [wide(access(`${between(-9, 2)}(zero)`))],
    /** Accesses from one base, which may change among them. */
    fields() {
      const [base, other] = distinct();
      const move = () => pick([`addi ${base}, ${base}, ${between(-90, 90)}`, `sd ${other}, 0(gp); ld ${base}, 0(gp)`]);
      const field = () => (oneIn(6) ? move() : access(`${between(-20, 200)}(${base})`));
      return [
        `lla ${base}, ${place()}`,
        `lla ${other}, ${place()}`,
        wide(Array.from({ length: between(2, 7) }, field).join("; ")),
      ];
    },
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
      const meanwhile = oneIn(4) ? [pick(["ecall", `sb ${value}, 1(${base})`, compute()])] : [];
      return [
        `addi ${base}, t5, 16`,
        `1: lr.${width} ${value}, (${base})`,
        ...meanwhile,
        `addi ${value}, ${value}, 1`,
        `sc.${width} ${failed}, ${value}, (${base})`,
        meanwhile.length > 0 ? `add s11, s11, ${failed}` : `bnez ${failed}, 1b`,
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
        `csrr${pick("s c w")}i ${target()}, sstatus, ${pick([2, 2, 2, 1, 0, 31])}`,
        `li t0, ${pick("1<<5 1<<8 1<<18 1<<19 3<<13 0x40002")}; csrr${pick("s s c")} ${target()}, sstatus, t0`,
        `csrr t0, sstatus; ${pick(["andi t0, t0, -3", "ori t0, t0, 2", "xori t0, t0, 0x120"])}; csrrw ${target()}, sstatus, t0`,
        `csrr${pick("w s c")} ${target()}, ${pick("stval sepc scause mepc mtval senvcfg mhartid")}, ${target()}`,
        pick("ecall ecall sfence.vma fence fence.i"),
      ]),
    ],
    systemCall: () => ["ecall", access("0(gp)")],
    changeMode: () => [
      pick([
        "lla t0, 1f; csrw sepc, t0; li t0, 0x120; csrs sstatus, t0; sret; 1:",
        "csrr t0, satp; li t1, OTHER_SPACE; xor t0, t0, t1; csrw satp, t0",
        `csrr${pick("s c")}i ${target()}, sie, 2`,
        `csrr${pick("s c")}i zero, pmpcfg0, 2`,
        // Loads and stores as the supervisor, from machine mode.
        `li t0, 0x20800; li t1, HIGH_DATA; csrs mstatus, t0; ${wide(access("8(t1)"))}; li t0, 0x20000; csrc mstatus, t0`,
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
  };
}
