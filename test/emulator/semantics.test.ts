/**
 * Results worked out by hand: for the loops that the translator runs at once, and for the rules on which QEMU cannot
 * be the judge. docs/machine.md lists the latter.
 */
import { describe, expect, test } from "vitest";
import { Csr } from "../../emulator/cpu/privileged.ts";
import { RAM_BASE } from "../../emulator/index.ts";
import { BUFFER, machineWith, TIERS } from "./assemble.ts";

const CATCH = "lla t0, handler; csrw mtvec, t0; j 9f; .balign 4; handler: finish; 9:";
const FILL = "start: sb a2, 0(a0); addi a0, a0, 1; bne a0, a1, start; ebreak";
const AS_SUPERVISOR = "li t0, 1 << 11; csrw mstatus, t0; lla t0, 8f; csrw mepc, t0; mret; 8:";
const RAM_END = RAM_BASE + 2 ** 20;

describe.each(TIERS)("%s", (_, translate) => {
  /** Runs up to the first trap. */
  function trapOf(source) {
    const started = machineWith(`${CATCH} ${source}`, { translate });
    const { machine } = started;
    const traps = [];
    machine.onTrap((_hart, { cause, epc, tval }) => traps.push({ cause, epc: Number(epc), tval: Number(tval) }));
    expect(machine.run(1_000_000)).toEqual({ reason: "finished", code: 0 });
    return { ...started, ...traps[0] };
  }

  test.each([2000, 2001, 2002])("a timer set to %i interrupts a fill at that very instruction", (ticks) => {
    const { machine, cause, epc, at, register, bytes } = trapOf(`
      li t0, MTIMECMP; li t1, ${ticks}; sd t1, 0(t0); li t0, 0x80; csrw mie, t0; csrsi mstatus, 8
      li a0, BUFFER; li a1, BUFFER + 20000; li a2, 7; csrr a3, minstret; .option norvc; ${FILL}`);
    const executed = 10 * ticks - (register("a3") + 1);
    const stored = Math.ceil(executed / 3);
    expect([cause, epc, register("a0")]).toEqual([
      7,
      at("start") + 4 * (executed % 3),
      BUFFER + Math.floor((executed + 1) / 3),
    ]);
    expect([bytes(BUFFER + stored - 1, 2), machine.harts[0].csr(Csr.mcause) >> 63n]).toEqual([[7, 0], 1n]);
  });

  test("a fill that runs off the end of RAM faults at the first byte outside", () => {
    const { cause, epc, tval, at, bytes } = trapOf(
      `li a0, ${RAM_END - 9001}; li a1, ${RAM_END + 50}; li a2, 7; ${FILL}`,
    );
    expect([cause, epc, tval]).toEqual([7, at("start"), RAM_END]);
    expect(bytes(RAM_END - 9002, 9002)).toEqual([0, ...Array(9001).fill(7)]);
  });

  test.each([1, 3, 100])("a forward copy to %i bytes ahead of its source repeats them", (distance) => {
    const { bytes } = trapOf(`
      li a0, BUFFER; li t0, 9; sb t0, 0(a0); addi a1, a0, ${distance}; li a2, BUFFER + 9000
      1: lbu t0, 0(a0); sb t0, 0(a1); addi a0, a0, 1; addi a1, a1, 1; bne a1, a2, 1b; ebreak`);
    expect(bytes(BUFFER, 9000)).toEqual(Array.from({ length: 9000 }, (_, index) => (index % distance ? 0 : 9)));
  });

  test("a store to the next instruction takes effect with no fence.i", () => {
    const { register } = trapOf(`
      lla a0, 2f; .option norvc; .balign 4
      1: addi a1, a1, 1; slti t0, a1, 901; slli t0, t0, 4; addi t0, t0, 6; sb t0, 2(a0)
      2: addi a2, a2, 0; li t0, 1000; bne a1, t0, 1b; ebreak`);
    expect(register("a2")).toBe(900);
  });

  test("a change to a page table takes effect with no sfence.vma", () => {
    const { cause, tval, register } = trapOf(`
      li a0, BUFFER; li t0, ${RAM_BASE / 4 + 0xcf}; sd t0, 0(a0); sd t0, 16(a0)
      li t0, 8 << 60 | BUFFER >> 12; csrw satp, t0; ${AS_SUPERVISOR}
      ld a2, 0(a0); 1: ld t0, 8(zero); addi a1, a1, 1; slti t0, a1, 500; mul t0, t0, a2; sd t0, 0(a0); j 1b`);
    expect([cause, tval, register("a1")]).toEqual([13, 8, 500]);
  });

  test.each([
    ["an AMO on nothing is a store fault", "li a0, 0x40000000; amoadd.w zero, zero, (a0)", 7],
    ["a misaligned AMO is a misaligned store", "li a0, BUFFER + 2; amoadd.w zero, zero, (a0)", 6],
    ["an SC with no reservation still faults", "li a0, 0x40000000; sc.w a1, zero, (a0)", 7],
    ["the external interrupt outranks the others", "li t0, 0x222; csrw mie, t0; csrw mip, t0; csrsi mstatus, 8", 9],
    ["with no PMP entry, the supervisor may do anything", `${AS_SUPERVISOR} li a0, BUFFER; sd a0, 0(a0); ecall`, 9],
    ["with one PMP entry, all outside it is forbidden", `csrwi pmpcfg0, 0x1f; ${AS_SUPERVISOR} ecall`, 1],
    ["Zba is absent", ".insn r 0x33, 2, 0x10, a0, a0, a0", 2],
  ])("%s", (_name, source, cause) => {
    expect(trapOf(source).cause).toBe(cause);
  });
});
