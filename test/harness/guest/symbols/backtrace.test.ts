/** Runs the sample, and asks for a backtrace before every instruction: in prologues, epilogues and leaves too. */
import { expect, test } from "vitest";
import { Machine, RAM_BASE } from "../../../../emulator/index.ts";
import { readExecutable } from "../../../../harness/guest/symbols/index.ts";
import { DEBUG_BUILDS, sample } from "./sample.ts";

const RA = 1;
const FUNCTIONS = ["main", "recurse", "variable_frame", "large_frame", "leaf"];

/** Calls `visit` with each backtrace and the return addresses of the calls that are really open. */
function trace(flags, visit) {
  const executable = readExecutable(sample(flags).bytes);
  const machine = new Machine({ ramBytes: 1 << 20 });
  const read = (address) => machine.ram.getBigUint64(Number(address) - RAM_BASE, true);
  const open = [];
  machine.load(executable);
  for (const { address, size } of FUNCTIONS.map((name) => executable.symbol(name))) {
    for (let pc = address; pc < address + size; pc += 2) {
      machine.onExecute(pc, (hart) => {
        if (pc === address) open.unshift(Number(hart.register(RA)));
        else if (pc === open[0]) open.shift();
        const registers = Array.from({ length: 32 }, (_, index) => hart.register(index));
        visit(executable.backtrace(pc, registers, read), [pc, ...open]);
      });
    }
  }
  expect(machine.run(100_000)).toEqual({ reason: "finished", code: 0 });
  machine.dispose();
}

test.each([...DEBUG_BUILDS, "-O -fno-omit-frame-pointer", "-O2 -fno-omit-frame-pointer"])(
  "built with %s, it finds every open call",
  (flags) => {
    const [found, expected] = [[], []];
    trace(flags, (frames, truth) => {
      found.push([...new Set(frames.map(({ pc }) => pc))]);
      expected.push([...new Set(truth)]);
    });
    expect(found.length).toBeGreaterThan(200);
    expect(found).toEqual(expected);
  },
);

test("a caller has the line of its call, and an inlined call has a frame of its own", () => {
  let deepest = [];
  trace(DEBUG_BUILDS[0], (frames) => {
    if (frames.length > deepest.length) deepest = frames;
  });
  expect(deepest.slice(1, -1).map((frame) => `${frame.function} ${frame.file}:${frame.line}`)).toEqual([
    "inlined sample.c:17",
    "large_frame sample.c:23",
    "variable_frame sample.c:29",
    "recurse sample.c:35",
    ...Array(5).fill("recurse sample.c:42"),
    "main sample.c:46",
  ]);
});
