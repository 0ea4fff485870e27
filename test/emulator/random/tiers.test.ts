/**
 * Random programs must leave the machine in the same state whichever tier runs them, however the run is cut, and
 * whoever is watching. EXACT_SEED is the first seed, and EXACT_EFFORT multiplies their number.
 */
import { createHash } from "node:crypto";
import { isDeepStrictEqual } from "node:util";
import { expect, test } from "vitest";
import { Csr } from "../../../emulator/cpu/privileged.ts";
import { Machine } from "../../../emulator/index.ts";
import { TUNING } from "../../../emulator/jit/tuning.ts";
import { Field } from "../../../emulator/layout.ts";
import { dice } from "./dice.ts";
import { randomProgram } from "./program.ts";

const { EXACT_SEED = "1", EXACT_EFFORT = "1" } = process.env;
const SEEDS = Array.from({ length: 20 * Number(EXACT_EFFORT) }, (_, index) => Number(EXACT_SEED) + index);
const STAGES = [30_000, 90_000, 210_000];
/** The programs soon overwrite what they have computed, so states are compared this often. */
const INTERVAL = 3000;

const USUAL = structuredClone(TUNING);

/** The programs are short, so most lower the thresholds that real ones take long to reach. */
function tune({ oneIn, pick }) {
  const eager = {
    warm: pick([3, 8, 16]),
    hot: pick([10, 100, 300]),
    first: pick([USUAL.first, { ...USUAL.first, calls: 10, size: 20 }]),
    stackMisses: pick([2, USUAL.stackMisses]),
    budget: pick([150, USUAL.budget, USUAL.budget]),
    regions: oneIn(10) ? 100 : USUAL.regions,
  };
  Object.assign(TUNING, USUAL, oneIn(4) ? {} : eager);
}

function start({ program, options, meanTurn }, translate) {
  const machine = new Machine({ ...options, translate });
  machine.load(program);
  machine.reschedule(options.seed, meanTurn);
  return machine;
}

function stateOf(machine) {
  const harts = machine.harts.map((hart) => {
    const cell = (offset) => hart.cell(offset).toString(16);
    const file = (offset) => Array.from({ length: 32 }, (_, index) => cell(offset + 8 * index));
    return {
      ...Object.fromEntries(Object.entries(Field).map(([name, offset]) => [name, cell(offset)])),
      x: file(Field.x),
      f: file(Field.f),
      counts: [hart.csr(Csr.mcycle), hart.csr(Csr.minstret)],
      activity: hart.activity,
    };
  });
  const { now, ram } = machine;
  return { now, harts, ram: createHash("sha1").update(ram).digest("hex") };
}

/** Gives the states on the way. `slice` gives the length of each call to `run`. */
function reach(machine, until, slice = () => Infinity, interval = INTERVAL) {
  const states = [];
  for (let next = Math.min(machine.now + interval, until); next <= until; next += interval) {
    while (machine.now < next) {
      const { reason } = machine.run(Math.min(next, machine.now + slice()));
      if (reason !== "limit" && reason !== "stopped") throw new Error(`The run ended at ${machine.now}: ${reason}.`);
    }
    states.push(stateOf(machine));
  }
  return states;
}

/** Shows only the first difference. */
function expectSame(what, found, expected) {
  const differs = expected.findIndex((item, index) => !isDeepStrictEqual(item, found[index]));
  expect([found.length, found[differs]], what).toEqual([expected.length, expected[differs]]);
}

/** Reaches a time under hooks of every kind, some of which stop the run. Gives the states, and what they saw. */
function watch(machine, until, { code, data, options }) {
  const { below, between, pick } = dice(options.seed);
  const seen = [];
  const note =
    (kind) =>
    (hart, detail = {}) => {
      const event = [machine.now, kind, hart.id, hart.pc.toString(16), ...Object.values(detail), hart.register(15)];
      if (seen.push(event.join(" ")) % 7 === 0) machine.stop();
    };
  const somewhere = () => pick(data) + pick([0, 900, 4000]) + below(90);
  const hooks = [
    machine.onOutput((byte) => seen.push(`${machine.now} output ${byte}`)),
    machine.onTrap(note("trap")),
    machine.onEnterUser(note("user")),
    ...(below(2) ? [machine.onAtomic(note("atomic"))] : []),
    ...code.map((page) => machine.onExecute(page + 2 * below(60), note("execute"))),
    ...Array.from({ length: 4 }, () => machine.onAccess(somewhere(), between(1, 6), note("access"))),
  ];
  const states = reach(machine, until);
  for (const unhook of hooks) unhook();
  return { states, seen };
}

function using(machine, use) {
  try {
    return use(machine);
  } finally {
    machine.dispose();
  }
}

test.each(SEEDS)("seed %i", (seed) => {
  const random = randomProgram(seed);
  const { below, pick } = dice(seed);
  tune(dice(-seed));
  const [early, watched, late] = using(start(random, false), (machine) => [
    reach(machine, STAGES[0]),
    watch(machine, STAGES[1], random),
    reach(machine, STAGES[2]),
  ]);
  const expected = [early, watched.states, late];

  using(start(random, true), (machine) => {
    const snapshots = STAGES.map((until, stage) => {
      const snapshot = machine.snapshot();
      expectSame("translated", reach(machine, until), expected[stage]);
      return snapshot;
    });
    // By now the code is translated, so these runs also cover what the first left to the interpreter.
    machine.restore(snapshots[0]);
    expectSame("in one piece", reach(machine, STAGES[2], undefined, Infinity), late.slice(-1));
    for (const stage of [1, 0]) {
      machine.restore(snapshots[stage]);
      const slice = () => 1 + below(pick([3, 50, 2000]));
      expectSame("cut into slices", reach(machine, STAGES[stage], slice), expected[stage]);
    }

    machine.restore(snapshots[1]);
    const { states, seen } = watch(machine, STAGES[1], random);
    expectSame("watched", states, watched.states);
    expectSame("what hooks see", seen, watched.seen);
  });
});
