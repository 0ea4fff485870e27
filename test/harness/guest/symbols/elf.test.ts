/** Files that are not what they should be. A submission controls every byte of its kernel. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { Elf } from "../../../../harness/guest/symbols/elf.ts";
import { MalformedElfError, readExecutable } from "../../../../harness/guest/symbols/index.ts";
import { DEBUG_BUILDS, sample } from "./sample.ts";

const { EXACT_SEED = "1", EXACT_EFFORT = "1" } = process.env;

function changed(bytes, changes) {
  const copy = Uint8Array.from(bytes);
  for (const [offset, values] of changes) copy.set(values.slice(0, copy.length - offset), offset);
  return copy;
}

test.each([
  ["not an ELF file", [0, [0x23, 0x21]]],
  ["not 64-bit", [4, [1]]],
  ["not little-endian", [5, [2]]],
  ["has not been linked", [16, [1]]],
  ["another processor (machine 62)", [18, [62]]],
  ["no segment to load", [56, [0, 0]]],
  ["cut short", [32, [0, 0, 0, 1]]],
])("a refusal names its cause: %s", (cause, change) => {
  expect(() => readExecutable(changed(sample("-O").bytes, [change]))).toThrow(cause);
});

test("a file without its section table still loads", () => {
  const { bytes } = sample("-O");
  const executable = readExecutable(bytes.subarray(0, bytes.length - 100));
  expect(executable.segments).toEqual(new Elf(bytes).segments);
  expect(executable.symbol("main")).toBeUndefined();
});

test.each(DEBUG_BUILDS)("built with %s and then damaged, it is refused at once or answers every question", (flags) => {
  const { bytes } = sample(flags);
  const intact = readExecutable(bytes);
  const { sections } = new Elf(bytes);
  const tables = bytes.length - 64 * sections.length;
  const parts = [
    { offset: 16, size: 216 },
    { offset: tables, size: bytes.length - tables },
    ...sections.filter(({ name }) => /debug|symtab|eh_frame|text/.test(name)),
  ];
  const place = fc
    .tuple(fc.constantFrom(...parts), fc.noBias(fc.nat()))
    .map(([{ offset, size }, at]) => offset + (at % size));
  const values = fc.oneof(
    fc.array(fc.noBias(fc.nat(255)), { minLength: 1, maxLength: 2 }),
    fc.tuple(fc.constantFrom(0, 0x7f, 0x80, 0xff), fc.nat(11)).map(([byte, more]) => Array(more + 1).fill(byte)),
  );
  const addresses = ["leaf", "large_frame", "recurse", "pools", "cell"].map((name) => intact.symbol(name).address + 12);
  const registers = Array(32).fill(BigInt(addresses[2]));

  const property = fc.property(fc.array(fc.tuple(place, values), { minLength: 1, maxLength: 6 }), (changes) => {
    let executable = intact;
    try {
      executable = readExecutable(changed(bytes, changes));
    } catch (error) {
      return error instanceof MalformedElfError;
    }
    executable.symbol("main");
    return addresses.every((address) => {
      executable.describe(address, 4);
      const frames = executable.backtrace(address, registers, (at) => BigInt(addresses[2]) + (at % 128n));
      return frames[0].pc === address && executable.data.start <= executable.data.end;
    });
  });
  fc.assert(property, { seed: Number(EXACT_SEED), numRuns: 300 * Number(EXACT_EFFORT) });
});
