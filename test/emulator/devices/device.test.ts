import fc from "fast-check";
import { expect, test } from "vitest";
import { Clint } from "../../../emulator/devices/clint.ts";
import { Finisher } from "../../../emulator/devices/finisher.ts";
import { Plic } from "../../../emulator/devices/plic.ts";
import { Rtc } from "../../../emulator/devices/rtc.ts";
import { Uart } from "../../../emulator/devices/uart.ts";
import { Register } from "../../../emulator/devices/virtio-registers.ts";
import { BASE, driver } from "./virtio-driver.ts";

const ignore = () => {};

function plicWithRequests() {
  const plic = new Plic(2, ignore);
  for (const source of [1, 10, 31]) plic.line(source)(true);
  return plic;
}

/** How to make each device, and the offsets around which its registers lie. */
const DEVICES = {
  uart: [() => new Uart(ignore, ignore), [0, 1, 2, 3, 4, 5]],
  clint: [() => new Clint(2, () => 77, ignore), [0, 4, 8, 0x4000, 0x4008, 0x4010, 0xbff8]],
  rtc: [() => new Rtc(() => 77n), [0, 4, 8]],
  plic: [plicWithRequests, [0, 4, 40, 124, 0x1000, 0x2000, 0x2080, 0x2200, 0x20_0000, 0x20_1000, 0x20_4000]],
  "legacy virtio": [() => driver({ version: 1, disk: new Uint8Array(4096) }).device, Object.values(Register)],
  "modern virtio": [() => driver({ version: 2, disk: new Uint8Array(4096) }).device, Object.values(Register)],
  "empty virtio": [() => driver({}).device, Object.values(Register)],
};

test.each(Object.keys(DEVICES))("%s takes any access, and repeats itself from a saved state", (name) => {
  const [create, registers] = DEVICES[name];
  const access = fc.record({
    offset: fc.tuple(fc.constantFrom(...registers), fc.constantFrom(0, 0, 0, 4, 1, 2)).map(([at, by]) => at + by),
    size: fc.constantFrom(4, 4, 4, 2, 1),
    value: fc.option(fc.oneof(fc.nat(16), fc.constant(BASE), fc.integer()), { freq: 2 }),
  });
  const accesses = fc.array(access, { maxLength: 60, size: "max" });
  const property = fc.property(accesses, accesses, (before, after) => {
    const device = create();
    const play = (steps) =>
      steps.map(({ offset, size, value }) => {
        if (device.deadline < Infinity && size === 1) device.serve();
        if (value !== null) return device.write(offset, size, value);
        const read = device.read(offset, size);
        if (!(Number.isInteger(read) && read >= 0 && read < 256 ** size)) throw new Error(`read ${read}`);
        return read;
      });
    play(before);
    const state = device.save();
    const first = play(after);
    for (let round = 0; round < 2; round++) {
      device.restore(state);
      expect(play(after)).toEqual(first);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test.each([
  [0x5555, [0]],
  [0x0007_5555, [0]],
  [0x0007_3333, [7]],
  [0xffff_3333, [65_535]],
  [0x1234, []],
])("the finisher takes %i as %j", (value, expected) => {
  const codes = [];
  new Finisher((code) => codes.push(code)).write(0, 4, value);
  expect(codes).toEqual(expected);
});
