/** What an observer is told, and when. */
import { describe, expect, test } from "vitest";
import { Privilege } from "../../emulator/index.ts";
import { BUFFER, machineWith, TIERS } from "./assemble.ts";

const COUNT = "top: addi a0, a0, 1; middle: addi a1, a1, 2; j top";
const FILL = `
  again: li a0, BUFFER; li a1, BUFFER + 3000; addi a2, a2, 1
  store: sb a2, 0(a0); addi a0, a0, 1; bne a0, a1, store; j again`;

describe.each(TIERS)("%s", (_, translate) => {
  test("a breakpoint in code that is already hot stops before its instruction, once for each visit", () => {
    const { machine, at, register } = machineWith(COUNT, { translate });
    machine.run(30_000);
    let visits = 0;
    const unhook = machine.onExecute(at("middle"), () => {
      visits++;
      machine.stop();
    });
    expect(machine.run(60_000)).toEqual({ reason: "stopped" });
    expect([machine.now, register("a0"), register("a1")]).toEqual([30_001, 10_001, 20_000]);
    machine.run(60_000);
    expect([machine.now, visits]).toEqual([30_004, 2]);
    unhook();
    expect([machine.run(60_000), visits]).toEqual([{ reason: "limit" }, 2]);
  });

  test("a watched byte in the middle of a fill is reported with the hart at the store", () => {
    const { machine, at, register } = machineWith(FILL, { translate });
    machine.run(50_000);
    const seen = [];
    machine.onAccess(BUFFER + 100, 1, (hart, access) => seen.push([Number(hart.pc), register("a0"), access]));
    machine.run(67_000);
    const store = (before) => [
      at("store"),
      BUFFER + 100,
      { address: BUFFER + 100, size: 1, kind: "store", before, after: before + 1n },
    ];
    expect(seen).toEqual([store(6n), store(7n)]);
  });

  test("atomics are reported wherever they land, and a failed SC is not one", () => {
    const { machine } = machineWith(
      `li a0, BUFFER; li a1, 5; amoadd.w zero, a1, (a0); sc.w a2, zero, (a0); lr.w a2, (a0); sc.w a2, zero, (a0); finish`,
      { translate },
    );
    const seen = [];
    machine.onAtomic((_hart, { before, after }) => seen.push([before, after]));
    machine.run(100);
    expect(seen).toEqual([
      [0n, 5n],
      [5n, 0n],
    ]);
  });

  test("a hook can answer a system call by changing a register", () => {
    const { machine, at, register } = machineWith(
      `lla t0, handler; csrw mtvec, t0; lla t0, user; csrw mepc, t0; mret
       user: li a0, 7; call: ecall; .balign 4; handler: mv a1, a0; finish`,
      { translate },
    );
    const seen = [];
    machine.onEnterUser((hart) => seen.push(Number(hart.pc)));
    machine.onTrap((hart, trap) => {
      seen.push(trap);
      hart.setRegister(10, hart.register(10) * 6n);
    });
    expect(machine.run(100)).toEqual({ reason: "finished", code: 0 });
    const trap = { interrupt: false, cause: 8, from: Privilege.User, epc: BigInt(at("call")), tval: 0n };
    expect([seen, register("a1")]).toEqual([[at("user"), trap], 42]);
  });
});

test("a hook may not take a snapshot, and the machine can go on after its error", () => {
  const { machine, at } = machineWith(COUNT);
  const unhook = machine.onExecute(at("middle"), () => machine.snapshot());
  expect(() => machine.run(10)).toThrow("A hook cannot call snapshot()");
  unhook();
  expect([machine.run(10), machine.now]).toEqual([{ reason: "limit" }, 10]);
});
