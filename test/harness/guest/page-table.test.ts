import fc from "fast-check";
import { expect, test } from "vitest";
import { RAM_BASE } from "../../../emulator/types.ts";
import { walkFreeLists } from "../../../harness/guest/free-list.ts";
import { describeFlags, findPage, readAddressSpace, readVirtual } from "../../../harness/guest/page-table.ts";

const FRAMES = 16;
const frame = (index) => RAM_BASE + index * 4096;

function ramWith(words) {
  const ram = new DataView(new ArrayBuffer(FRAMES * 4096));
  for (const [address, value] of words) ram.setBigUint64(address - RAM_BASE, BigInt(value), true);
  return ram;
}

const entry = (table, index, target, flags) => [
  frame(table) + 8 * index,
  (BigInt(frame(target) / 4096) << 10n) | flags,
];

test("a walk gives each leaf's frame and flags, the high bits too", () => {
  const ram = ramWith([
    entry(0, 1, 1, 1n),
    entry(1, 2, 2, 1n),
    entry(2, 3, 5, 0x213n | (1n << 60n)),
    [frame(5) + 8, 77],
  ]);
  const address = 2 ** 30 + 2 * 2 ** 21 + 3 * 4096;
  const page = findPage(ram, frame(0), address + 9);
  expect(page).toMatchObject({ address, frame: frame(5) });
  expect(describeFlags(page.flags)).toBe("VRU + bit 9 + bit 60");
  expect(readAddressSpace(ram, frame(0))).toEqual({ pages: [page], tables: [0, 1, 2].map(frame) });
  expect([...readVirtual(ram, frame(0), address + 8, 2)]).toEqual([77, 0]);
  expect(readVirtual(ram, frame(0), address + 4095, 2)).toBeUndefined();
  expect(findPage(ram, frame(0), address + 2 ** 39)).toBeUndefined();
});

test("any table can be walked, and the two walks agree", () => {
  const small = fc.nat(FRAMES - 1);
  const entries = fc.array(fc.tuple(small, fc.nat(3), fc.nat(2 * FRAMES), fc.constantFrom(0n, 1n, 1n, 7n, 0x1fn)), {
    maxLength: 60,
  });
  fc.assert(
    fc.property(entries, (made) => {
      const ram = ramWith(made.map((parts) => entry(...parts)));
      for (const page of readAddressSpace(ram, frame(0)).pages)
        expect(findPage(ram, frame(0), page.address)).toEqual(page);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test.each([
  ["ends", 0, undefined],
  ["comes back", frame(3), { kind: "repeat", address: BigInt(frame(3)), after: frame(4) }],
  ["goes astray", 0x0101010101010101n, { kind: "stray", address: 0x0101010101010101n, after: frame(4) }],
])("a free list that %s", (_, last, damage) => {
  const ram = ramWith([
    [frame(0), frame(3)],
    [frame(3), frame(4)],
    [frame(4), last],
  ]);
  const pool = { start: frame(1), end: frame(FRAMES) };
  expect(walkFreeLists(ram, pool, { heads: [frame(0)], linkOffset: 0 })).toEqual({ frames: [3, 4].map(frame), damage });
});
