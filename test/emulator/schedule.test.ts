/** Idle time, and how harts take turns. */
import { describe, expect, test } from "vitest";
import { Csr } from "../../emulator/cpu/privileged.ts";
import { LATENCY } from "../../emulator/devices/virtio-block.ts";
import { BUFFER, machineWith, TIERS } from "./assemble.ts";

const FAR = 10 ** 12;
const INSTRUCTIONS_PER_TICK = 10;
const ALARM = `
  lla t0, handler; csrw mtvec, t0; li t0, MTIMECMP; li t1, ${FAR / INSTRUCTIONS_PER_TICK}; sd t1, 0(t0)
  li t0, 0x80; csrw mie, t0; csrsi mstatus, 8; li a0, BUFFER; j 1f
  .balign 4; handler: finish`;
/** Each hart adds 1 to a shared word 3000 times, and then waits for good. */
const adding = (add) => `li a0, BUFFER; li a1, 3000; 1: ${add}; addi a1, a1, -1; bnez a1, 1b; 2: wfi; j 2b`;
const RACY = adding("ld t0, 0(a0); addi t0, t0, 1; sd t0, 0(a0)");

function totalOf({ machine, bytes }, seed) {
  machine.reschedule(seed, 10);
  expect(machine.run(FAR)).toEqual({ reason: "stalled" });
  const [low, high] = bytes(BUFFER, 2);
  return low + 256 * high;
}

describe.each(TIERS)("%s", (_, translate) => {
  test.each([
    ["wfi", "1: wfi; j 1b"],
    ["a jump to itself", "1: j 1b"],
    ["polling a word", "1: ld t0, 0(a0); beqz t0, 1b"],
    ["taking and dropping a lock", "1: csrsi sstatus, 2; li t0, 1; amoswap.w t0, t0, (a0); sw zero, 0(a0); j 1b"],
  ])("time spent in %s is skipped, and the timer is on time", (_name, loop) => {
    const { machine } = machineWith(`${ALARM}; ${loop}`, { translate });
    const times = [];
    machine.onTrap(() => times.push(machine.now));
    expect(machine.run(2 * FAR)).toEqual({ reason: "finished", code: 0 });
    expect(times).toEqual([FAR]);
    expect(machine.harts[0].csr(Csr.minstret)).toBeLessThan(100_000);
  });

  test("a loop that counts in memory is not idle, though its registers repeat", () => {
    const { machine, bytes } = machineWith(
      "lui a0, 0x40008; slli a0, a0, 1; li t0, 1; 1: amoadd.d zero, t0, (a0); j 1b",
      { translate },
    );
    machine.run(3 + 2 * 0x1_2345);
    expect(bytes(BUFFER, 3)).toEqual([0x45, 0x23, 0x01]);
  });

  test("a parked hart sees another's store", () => {
    const { machine } = machineWith(
      `li t0, BUFFER; bnez a0, 2f; 1: ld t1, 0(t0); beqz t1, 1b; finish
       2: li t1, 30000; 3: addi t1, t1, -1; bnez t1, 3b; sd t0, 0(t0); 4: wfi; j 4b`,
      { translate, harts: 2 },
    );
    machine.reschedule(1, 1000);
    machine.run(50_000);
    expect(machine.harts[0].activity).toBe("spinning");
    expect(machine.run(FAR)).toEqual({ reason: "finished", code: 0 });
  });

  test("a hart that is parked polling the disk's status byte sees it change, also after a restore", () => {
    const { machine, at, register } = machineWith(
      `li t0, 0x10001000; lla t1, table; sw t1, 0x80(t0); lla t1, offered; sw t1, 0x90(t0); li t1, BUFFER; sw t1, 0xa0(t0)
       li t1, 1; sw t1, 0x44(t0); lla a0, status; notify: sw zero, 0x50(t0)
       1: lbu t1, 0(a0); bnez t1, 1b; lbu a1, sector; finish
       .balign 16; table: .dword header; .word 16; .half 1, 1; .dword sector; .word 513; .half 2, 0
       offered: .half 0, 1, 0, 0; header: .dword 0, 0; sector: .skip 512; status: .byte 0xff`,
      { translate, disk: new Uint8Array(512).fill(42) },
    );
    let notified = 0;
    machine.onExecute(at("notify"), () => (notified = machine.now));
    machine.run(LATENCY);
    expect(machine.harts[0].activity).toBe("spinning");
    const waiting = machine.snapshot();
    for (let round = 0; round < 2; round++) {
      expect([machine.run(FAR), register("a1")]).toEqual([{ reason: "finished", code: 0 }, 42]);
      expect(Math.floor((machine.now - notified) / 20)).toBe(LATENCY / 20);
      machine.restore(waiting);
    }
  });

  test("LR and SC lose no update, however short the turns", () => {
    const add = "lr.d t0, (a0); addi t0, t0, 1; sc.d t0, t0, (a0); bnez t0, 1b";
    expect(totalOf(machineWith(adding(add), { translate, harts: 3 }), 1)).toBe(9000);
  });

  test("a hart that is delayed after LR fails its SC once another has stored", () => {
    const { machine, register } = machineWith(
      `li t0, BUFFER; bnez a0, 1f; lr.d t1, (t0); sc.d a1, t0, (t0); finish
       1: addi t1, t1, 1; sd t1, 0(t0); j 1b`,
      { translate, harts: 2 },
    );
    machine.reschedule(1, 100);
    machine.onAccess(BUFFER, 8, (hart, { kind }) => kind === "load" && machine.delay(hart.id, 1000));
    expect([machine.run(10_000), register("a1")]).toEqual([{ reason: "finished", code: 0 }, 1]);
  });
});

test("a race loses updates, and the seed alone decides which", () => {
  const total = (seed, translate) => {
    const racing = machineWith(RACY, { translate, harts: 3 });
    const found = totalOf(racing, seed);
    racing.machine.dispose();
    return found;
  };
  const first = total(1, true);
  expect(first).toBeLessThan(9000);
  expect(total(1, false)).toBe(first);
  expect(total(2, true)).not.toBe(first);
});
