/** What the reader says about a real executable, with the toolchain's `nm` and `addr2line` as oracles. */
import { basename } from "node:path";
import { describe, expect, test } from "vitest";
import { readExecutable } from "../../../../harness/guest/symbols/index.ts";
import { crossTool } from "../../../support/bare-program.ts";
import { DEBUG_BUILDS, sample } from "./sample.ts";

describe.each(DEBUG_BUILDS)("built with %s", (flags) => {
  const { path, bytes } = sample(flags);
  const executable = readExecutable(bytes);
  const addressOf = (name) => executable.symbol(name).address;

  test("symbols are where nm has them", () => {
    const sized = [...crossTool("nm", ["-S", path]).matchAll(/^(\w+) (\w+) \w (\S+)$/gm)];
    expect(sized.length).toBeGreaterThanOrEqual(8);
    for (const [, start, length, name] of sized) {
      const [address, size] = [start, length].map((digits) => Number.parseInt(digits, 16));
      expect(executable.symbol(name)).toMatchObject({ address, size });
      expect(executable.symbolAt(address + size - 1).name).toBe(name);
    }
  });

  test("every instruction has the function and line that addr2line gives", () => {
    const places = ["leaf", "large_frame", "variable_frame", "recurse", "main"].flatMap((name) => {
      const { address, size } = executable.symbol(name);
      return Array.from({ length: size / 2 }, (_, index) => address + 2 * index);
    });
    const listing = crossTool("addr2line", ["-fp", "-e", path, ...places.map((pc) => pc.toString(16))]);
    const expected = [...listing.matchAll(/^(\w+) at (.*):(\d+)/gm)].map(([, name, file, line], index) => ({
      pc: places[index],
      function: name,
      file: basename(file),
      line: Number(line),
    }));
    expect(places.map((pc) => executable.locate(pc))).toEqual(expected);
  });

  test("an address is named as a C expression", () => {
    const pool = addressOf("pools") + 2 * 56;
    expect(executable.describe(pool, 56)).toBe("pools[2]");
    expect(executable.describe(pool, 16)).toBe("pools[2].latch");
    expect(executable.describe(pool)).toBe("pools[2].latch.taken");
    expect(executable.describe(pool + 24 + 2 * 5, 2)).toBe("pools[2].uses[1][2]");
    expect(executable.describe(addressOf("cell") + 8, 4)).toBe("cell.low");
    expect(executable.describe(addressOf("cell") + 8, 8)).toBe("cell.whole");
    expect(executable.describe(0x1000)).toBeUndefined();
  });

  test("types look through typedefs, and pointers name their target", () => {
    const { name, type } = executable.variableAt(addressOf("pools") + 100);
    expect([name, type.kind, type.length]).toEqual(["pools", "array", 4]);
    expect(type.element.members.slice(0, 2)).toMatchObject([
      { name: "latch", offset: 0, type: { kind: "struct", name: "latch", size: 16 } },
      { name: "first", offset: 16, type: { kind: "pointer", to: "struct node" } },
    ]);
  });

  test("the writable part holds the variables and no code", () => {
    const { start, end } = executable.data;
    const inside = ["cell", "pools", "main"].map((name) => addressOf(name) >= start && addressOf(name) < end);
    expect(inside).toEqual([true, true, false]);
  });
});

test("without debug information, symbols still name things", () => {
  const executable = readExecutable(sample("-O").bytes);
  const [pools, pc] = ["pools", "leaf"].map((name) => executable.symbol(name).address);
  expect(executable.variableAt(pools)).toBeUndefined();
  expect(executable.describe(pools + 24)).toBe("pools+24");
  expect(executable.locate(pc + 2)).toEqual({ pc: pc + 2, function: "leaf" });
});
