import { execa } from "execa";
import { expect, test } from "vitest";
import { ROOT } from "../support/command.ts";

/** As in an atomic instruction: the value comes from either of two sign extensions, and is needed whole as well. */
const SCRIPT = `
  const { highWord } = await import("./emulator/cpu/operations.ts");
  const cells = new BigInt64Array([-0x1_0000_0005n]);
  const keep = (value) => (globalThis.kept = value);
  function store(size) {
    const value = size === 8 ? BigInt.asIntN(64, cells[0]) : BigInt.asIntN(32, cells[0]);
    keep(value);
    return highWord(value);
  }
  %NeverOptimizeFunction(keep);
  for (const routine of [store, highWord]) %PrepareFunctionForOptimization(routine);
  for (let round = 0; round < 20; round++) store(round % 2 ? 4 : 8);
  %OptimizeFunctionOnNextCall(store);
  console.log(store(8).toString(16), store(4).toString(16));
`;

test("taking the high word of a register survives V8's optimiser", async () => {
  const flags = ["--allow-natives-syntax", "--import", "tsx", "--input-type=module"];
  const { stdout } = await execa(process.execPath, [...flags, "-e", SCRIPT], { cwd: ROOT });
  expect(stdout).toBe("fffffffe ffffffff");
});
