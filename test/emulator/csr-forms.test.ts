/** Random programs seldom run a given form of CSR instruction on a given value, so here each gets a hot loop. */
import { expect, test } from "vitest";
import { BUFFER, machineWith } from "./assemble.ts";

const REGISTER_FORMS = ["csrrw", "csrrs", "csrrc"].flatMap((name) => ["zero", "a2", "a3"].map((from) => [name, from]));
const IMMEDIATE_FORMS = ["csrrwi", "csrrsi", "csrrci"].flatMap((name) => [0, 2, 29].map((value) => [name, value]));
const CASES = [...REGISTER_FORMS, ...IMMEDIATE_FORMS].flatMap((form) => [0, -1].map((start) => [...form, start]));

function outcomes(csr, translate) {
  const loops = CASES.map(
    ([name, operand, start]) => `
      li a1, 200; li a4, ${start}
      1: csrw ${csr}, a4; j 2f; 2: ${name} t0, ${csr}, ${operand}; csrr t1, ${csr}; addi a1, a1, -1; bnez a1, 1b
      sd t0, 0(a0); sd t1, 8(a0); addi a0, a0, 16`,
  );
  const source = `li a0, BUFFER; li a2, -1; li a3, 0x120; csrw mideleg, a2; ${loops.join("")}; finish`;
  const { machine, bytes } = machineWith(source, { translate });
  expect(machine.run(1_000_000)).toEqual({ reason: "finished", code: 0 });
  return CASES.map((form, index) => `${form}: ${bytes(BUFFER + 16 * index, 16)}`);
}

test.each(["sstatus", "sie", "satp", "sscratch", "sepc", "stvec", "medeleg"])(
  "every form of instruction on %s gives the same in both tiers",
  (csr) => expect(outcomes(csr, true)).toEqual(outcomes(csr, false)),
);
