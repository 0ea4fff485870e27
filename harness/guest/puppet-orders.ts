/** The orders that rubrics/probes/puppet.c understands. */
import { hex, PAGE_SIZE, SYSCALL, syscallName } from "./abi.ts";

/** 64-bit words at even distances, each `step` more than the one before. */
export interface Words {
  address: number | bigint;
  count: number;
  /** In bytes. */
  stride: number;
  first: bigint;
  step: bigint;
}

export interface Order {
  /** s0 to s5. */
  registers: (number | bigint)[];
  /** Such as "a store to 0x5000". */
  what: string;
  /** How many pages it may make the kernel work on, which adds to its time. */
  pages: number;
}

const CODE = { call: 1, fill: 2, verify: 3, stayAwake: 4 } as const;

/** From xv6's 2025 generation on, a raw `sbrk` is lazy unless its second argument is this. Others ignore it. */
const EAGER = 1;

function overWords(code: number, one: string, many: string, { address, count, stride, first, step }: Words): Order {
  return {
    registers: [code, address, count, stride, first, step],
    what: count === 1 ? `${one} ${hex(address)}` : `${many} ${count} words from ${hex(address)} on`,
    pages: Math.ceil((count * stride) / PAGE_SIZE),
  };
}

export const Order = {
  call: (number: number, ...args: (number | bigint)[]): Order => ({
    registers: [CODE.call, number, ...args, 0, 0, 0].slice(0, 5),
    what: `a call of ${syscallName(number)}`,
    pages: 0,
  }),
  sbrk: (bytes: number): Order => ({
    ...Order.call(SYSCALL.sbrk, bytes, EAGER),
    what: `sbrk(${bytes})`,
    pages: Math.abs(bytes) / PAGE_SIZE,
  }),
  fill: (words: Words): Order => overWords(CODE.fill, "a store to", "stores to", words),
  store: (address: number | bigint, value: bigint): Order =>
    Order.fill({ address, count: 1, stride: 8, first: value, step: 0n }),
  verify: (words: Words): Order => overWords(CODE.verify, "a load from", "loads of", words),
  stayAwake: (awake: boolean): Order => ({ registers: [CODE.stayAwake, Number(awake)], what: "a pause", pages: 0 }),
};
