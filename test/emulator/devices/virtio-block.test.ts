import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { LATENCY } from "../../../emulator/devices/virtio-block.ts";
import { At, driver, Flag } from "./virtio-driver.ts";

const [OK, IO_ERROR, UNSUPPORTED, UNTOUCHED] = [0, 1, 2, 0xff];
/** Each sector is filled with its own number. */
const image = (sectors = 8) => Uint8Array.from({ length: 512 * sectors }, (_, index) => index >> 9);

describe.each([1, 2])("version %i", (version) => {
  test("reads back what was written, and leaves the image alone", () => {
    const disk = image();
    const guest = driver({ version, disk });
    guest.data().fill(0xaa);
    expect(guest.write(3)).toBe(OK);
    expect(guest.read(2, 1536)).toBe(OK);
    expect([0, 512, 1023, 1024].map((at) => guest.data(1536)[at])).toEqual([2, 0xaa, 0xaa, 4]);
    expect(disk).toEqual(image());
  });

  test("interrupts for each request, even if the last was never acknowledged", () => {
    const guest = driver({ version, disk: image() });
    guest.read(0);
    guest.read(1);
    guest.set("InterruptACK", 1);
    expect(guest.wire).toEqual([false, true, true, false]);
  });
});

test("the answer is due a while after the last notification, but cannot be put off for ever", () => {
  const { device, clock, set } = driver({ disk: new Uint8Array(512) });
  expect(device.deadline).toBe(Infinity);
  for (clock.now = 0; clock.now < device.deadline; clock.now += LATENCY / 2) {
    set("QueueNotify", 0);
    expect(device.deadline).toBe(Math.min(clock.now + LATENCY, 16 * LATENCY));
  }
  set("Status", 0);
  expect(device.deadline).toBe(Infinity);
});

test("a request past the end, of part of a sector or of an unknown type fails alone", () => {
  const guest = driver({ disk: image() });
  expect([guest.read(8), guest.write(7, 1024), guest.read(2 ** 60), guest.read(0, 100)]).toEqual(
    Array(4).fill(IO_ERROR),
  );
  expect(guest.submit(77, 0, guest.chain(0, 512))).toBe(UNSUPPORTED);
  expect(guest.read(7)).toBe(OK);
});

test("follows an indirect table", () => {
  const guest = driver({ disk: image() });
  for (const [index, descriptor] of guest.chain(Flag.write, 512).entries())
    guest.describe(2048 + 16 * index, descriptor);
  expect(guest.submit(0, 5, [[2048, 48, Flag.indirect]])).toBe(OK);
  expect(guest.data()[0]).toBe(5);
});

test("a chain may begin directly and end in an indirect table", () => {
  const guest = driver({ disk: image() });
  guest.describe(2048, [At.data, 512, Flag.next | Flag.write, 1]);
  guest.describe(2064, [At.status, 1, Flag.write]);
  const [header] = guest.chain(Flag.write, 512);
  expect(guest.submit(0, 6, [header, [2048, 32, Flag.indirect]])).toBe(OK);
  expect(guest.data()[0]).toBe(6);
});

test("goes on when the ring's 16-bit index wraps", () => {
  const guest = driver({ disk: image() });
  const flush = [
    [At.header, 16, Flag.next, 1],
    [At.status, 1, Flag.write],
  ];
  for (let count = 0; count < 65_540; count++) guest.submit(4, 0, flush);
  expect(guest.used()).toBe(4);
  expect(guest.read(1)).toBe(OK);
});

test.each([
  ["loops", [[At.header, 16, Flag.next, 0]]],
  ["leaves the table", [[At.header, 16, Flag.next, 8]]],
  ["points outside RAM", [[1 << 20, 16, 0]]],
  ["is its own indirect table", [[At.descriptors, 16, Flag.indirect]]],
  ["has no status byte", [[At.header, 16, 0]]],
])("a chain that %s stops the device until it is reset", (_, descriptors) => {
  const guest = driver({ disk: image() });
  expect([guest.submit(0, 0, descriptors), guest.read(0)]).toEqual([UNTOUCHED, UNTOUCHED]);
  guest.start();
  expect(guest.read(0)).toBe(OK);
});

test("copying is rationed by guest time", () => {
  const mebibytes = (instructionsBetween) => {
    const guest = driver({ disk: new Uint8Array(1 << 20), ramBytes: 2 << 20 });
    for (let count = 0; count < 300; count++) {
      guest.read(0, 1 << 20);
      guest.clock.now += instructionsBetween;
    }
    return guest.used();
  };
  expect(mebibytes(0)).toBe(256);
  expect(mebibytes(20_000)).toBe(300);
});

test("a saved state keeps its own sectors", () => {
  const guest = driver({ disk: image() });
  const [state, ram] = [guest.device.save(), Buffer.from(guest.ram)];
  for (const fill of [0xaa, 0xbb]) {
    guest.data().fill(fill);
    guest.write(1);
    guest.device.restore(state);
    guest.ram.set(ram);
    guest.read(1);
    expect(guest.data()[0]).toBe(1);
  }
});

test("whatever is in the queue, the image is unchanged and a reset brings the device back", () => {
  const offset = fc.oneof(fc.constantFrom(...Object.values(At)), fc.nat(20_000));
  const length = fc.oneof(fc.constantFrom(0, 1, 16, 48, 512, 1024, 2 ** 32 - 1), fc.nat(4096));
  const descriptors = fc.array(fc.tuple(offset, length, fc.nat(7), fc.nat(9)), { maxLength: 8 });
  const requests = fc.array(fc.tuple(fc.nat(9), fc.nat(9), descriptors), { maxLength: 4 });
  const pristine = Buffer.from(image());
  const property = fc.property(fc.constantFrom(1, 2), requests, (version, list) => {
    const disk = Buffer.from(pristine);
    const guest = driver({ version, disk });
    for (const request of list) guest.submit(...request);
    guest.start();
    return guest.read(0) === OK && disk.equals(pristine);
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});
