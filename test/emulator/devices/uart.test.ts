import fc from "fast-check";
import { expect, test } from "vitest";
import { Uart } from "../../../emulator/devices/uart.ts";

const [DATA, IER, IIR, FCR, LCR, MCR, LSR] = [0, 1, 2, 2, 3, 4, 5];

function setUp() {
  const wire = [];
  const sent = [];
  const uart = new Uart(
    (level) => wire.push(level),
    (byte) => sent.push(byte),
  );
  const drain = () => {
    const bytes = [];
    while (uart.read(LSR, 1) & 1) bytes.push(uart.read(DATA, 1));
    return bytes;
  };
  return { uart, wire, sent, drain };
}

test("input typed before the driver starts survives the FIFO reset, and is not limited by the FIFO's depth", () => {
  const { uart, drain } = setUp();
  const typed = Array.from({ length: 100 }, (_, index) => index);
  uart.type(Uint8Array.from(typed));
  uart.write(FCR, 1, 0x07);
  expect(drain()).toEqual(typed);
});

test("the divisor latch takes the place of the data and enable registers", () => {
  const { uart, sent } = setUp();
  uart.write(LCR, 1, 0x80);
  uart.write(DATA, 1, 0x03);
  uart.write(IER, 1, 0x01);
  expect([uart.read(DATA, 1), uart.read(IER, 1)]).toEqual([3, 1]);
  uart.write(LCR, 1, 0x03);
  uart.write(DATA, 1, 0x41);
  expect(uart.read(IER, 1)).toBe(0);
  expect(sent).toEqual([0x41]);
});

test("a driver that never reads IIR is asked for an interrupt after every byte", () => {
  const { uart, wire } = setUp();
  uart.write(IER, 1, 0x02);
  for (const byte of [1, 2, 3]) uart.write(DATA, 1, byte);
  expect(wire).toEqual([true, true, true, true]);
});

test("received data outranks an empty transmitter, which reading IIR then clears", () => {
  const { uart, wire } = setUp();
  uart.write(IER, 1, 0x03);
  uart.type(Uint8Array.of(7));
  expect(uart.read(IIR, 1)).toBe(0x04);
  uart.read(DATA, 1);
  expect([uart.read(IIR, 1), uart.read(IIR, 1)]).toEqual([0x02, 0x01]);
  expect(wire.at(-1)).toBe(false);
});

test("loopback cuts the line off in both directions", () => {
  const { uart, sent, drain } = setUp();
  uart.type(Uint8Array.of(1));
  uart.write(MCR, 1, 0x10);
  uart.write(DATA, 1, 9);
  expect(drain()).toEqual([9]);
  uart.write(MCR, 1, 0);
  expect(drain()).toEqual([1]);
  expect(sent).toEqual([]);
});

test("no writes to its registers lose typed input", () => {
  const writes = fc.array(fc.tuple(fc.nat(7), fc.nat(255)), { maxLength: 40 });
  const property = fc.property(writes, fc.uint8Array({ maxLength: 40 }), (steps, typed) => {
    const { uart, drain } = setUp();
    uart.type(typed);
    for (const [offset, value] of steps) uart.write(offset, 1, value);
    uart.write(LCR, 1, 0x03);
    uart.write(MCR, 1, 0);
    uart.write(FCR, 1, 0x07);
    expect(drain()).toEqual([...typed]);
  });
  fc.assert(property, { seed: 1 });
});
