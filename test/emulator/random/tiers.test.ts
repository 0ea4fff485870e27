/**
 * Random programs must leave the machine in the same state whichever tier runs them, however the run is cut, and
 * whoever is watching. EXACT_SEED is the first seed, and EXACT_EFFORT multiplies their number.
 */
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { Machine } from "../../../emulator/index.ts";
import { scratchFolder } from "../../support/bare-program.ts";
import { dice } from "./dice.ts";
import { randomProgram } from "./program.ts";

const { EXACT_SEED = "1", EXACT_EFFORT = "1" } = process.env;
const SEEDS = Array.from({ length: 40 * Number(EXACT_EFFORT) }, (_, index) => Number(EXACT_SEED) + index);
const CHECKPOINTS = [30_000, 120_000, 300_000];
const CSRS = {
  fcsr: 0x003,
  satp: 0x180,
  sepc: 0x141,
  scause: 0x142,
  stval: 0x143,
  stimecmp: 0x14d,
  mstatus: 0x300,
  mepc: 0x341,
  mcause: 0x342,
  mtval: 0x343,
  mip: 0x344,
  mcycle: 0xb00,
  minstret: 0xb02,
};
const folder = scratchFolder();

function start({ program, options, meanTurn }, translate) {
  const machine = new Machine({ ...options, translate });
  machine.load(program);
  machine.reschedule(options.seed, meanTurn);
  return machine;
}

const registersOf = (hart) => Array.from({ length: 32 }, (_, index) => hart.register(index).toString(16));

function stateOf(machine) {
  const harts = machine.harts.map((hart) => ({
    pc: hart.pc.toString(16),
    privilege: hart.privilege,
    registers: registersOf(hart),
    ...Object.fromEntries(Object.entries(CSRS).map(([name, address]) => [name, hart.csr(address).toString(16)])),
  }));
  const { now, ram, usedFloatingPoint } = machine;
  return { now, harts, usedFloatingPoint, ram: createHash("sha1").update(ram).digest("hex") };
}

/** `slice` gives the length of each call to `run`. */
function reach(machine, until, slice = () => Infinity) {
  while (machine.now < until) {
    const { reason } = machine.run(Math.min(until, machine.now + slice()));
    if (reason !== "limit" && reason !== "stopped") break;
  }
  return stateOf(machine);
}

/** Sets hooks of every kind, some of which stop the run, and gives the list of what they see. */
function watch(machine, { code, data, options }) {
  const { below, between, pick } = dice(options.seed);
  const seen = [];
  const note =
    (kind) =>
    (hart, detail = {}) => {
      const count = seen.push(
        `${machine.now} ${kind} hart ${hart.id} at ${hart.pc.toString(16)}: ${Object.values(detail)} ${hart.register(15)}`,
      );
      if (count % 7 === 0) machine.stop();
    };
  machine.onOutput((byte) => seen.push(`${machine.now} output ${byte}`));
  machine.onTrap(note("trap"));
  machine.onEnterUser(note("user"));
  if (below(2)) machine.onAtomic(note("atomic"));
  for (const page of code) machine.onExecute(page + 2 * below(60), note("execute"));
  for (let left = 4; left > 0; left--)
    machine.onAccess(pick(data) + pick([0, 900, 4000]) + below(90), between(1, 6), note("access"));
  return seen;
}

function using(machine, use) {
  try {
    return use(machine);
  } finally {
    machine.dispose();
  }
}

test.each(SEEDS)("seed %i", (seed) => {
  const random = randomProgram(seed, folder);
  const { below, pick } = dice(seed);
  const whole = (machine) => CHECKPOINTS.map((until) => reach(machine, until));
  const expected = using(start(random, false), whole);
  expect(expected.map(({ now }) => now)).toEqual(CHECKPOINTS);

  using(start(random, true), (machine) => {
    const snapshots = [machine.snapshot()];
    for (const [index, until] of CHECKPOINTS.entries()) {
      expect(reach(machine, until), "translated").toEqual(expected[index]);
      snapshots.push(machine.snapshot());
    }
    // By now the code is translated, so these runs also cover what the first left to the interpreter.
    for (const index of [1, 0, 2]) {
      machine.restore(snapshots[index]);
      const slice = () => 1 + below(pick([3, 50, 2000]));
      expect(reach(machine, CHECKPOINTS[index], slice), "restored, and cut into slices").toEqual(expected[index]);
    }

    machine.restore(snapshots[1]);
    const seen = watch(machine, random);
    expect(reach(machine, CHECKPOINTS[1]), "watched").toEqual(expected[1]);
    const interpreted = start(random, false);
    reach(interpreted, CHECKPOINTS[0]);
    const reference = watch(interpreted, random);
    using(interpreted, () => reach(interpreted, CHECKPOINTS[1]));
    const differs = reference.findIndex((event, index) => event !== seen[index]);
    expect([seen.length, seen[differs]], "what hooks see").toEqual([reference.length, reference[differs]]);
  });
});
