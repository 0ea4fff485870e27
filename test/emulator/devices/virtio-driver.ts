/** A minimal driver for the block device, over a small RAM of its own. */
import { VirtioBlock } from "../../../emulator/devices/virtio-block.ts";
import { Register } from "../../../emulator/devices/virtio-registers.ts";

export const BASE = 0x8000_0000;
export const QUEUE_SIZE = 8;
export const At = { descriptors: 0, available: 128, used: 4096, header: 8192, status: 8208, data: 8704 };
export const Flag = { next: 1, write: 2, indirect: 4 };

export function driver({ version = 2, disk, ramBytes = 16384 }) {
  const ram = Buffer.alloc(ramBytes);
  const wire = [];
  const clock = { now: 0 };
  const view = (address, length) =>
    address >= BASE && address + length <= BASE + ram.length
      ? ram.subarray(address - BASE, address - BASE + length)
      : undefined;
  const memory = {
    read: view,
    write(address, bytes) {
      const target = view(address, bytes.length);
      target?.set(bytes);
      return target !== undefined;
    },
  };
  const device = new VirtioBlock({
    disk,
    version,
    memory,
    interrupt: (level) => wire.push(level),
    now: () => clock.now,
    scheduled: () => {},
  });
  const set = (name, value) => device.write(Register[name], 4, value);

  function start() {
    ram.fill(0, 0, At.header);
    set("Status", 0);
    set("QueueNum", QUEUE_SIZE);
    if (version === 1) {
      set("GuestPageSize", 4096);
      set("QueuePFN", BASE / 4096);
    } else {
      set("QueueDescLow", BASE + At.descriptors);
      set("QueueDriverLow", BASE + At.available);
      set("QueueDeviceLow", BASE + At.used);
      set("QueueReady", 1);
    }
    set("Status", 0xf);
  }

  function describe(at, [offset, length, flags, next = 0]) {
    ram.writeBigUInt64LE(BigInt(BASE + offset), at);
    ram.writeUInt32LE(length, at + 8);
    ram.writeUInt16LE(flags, at + 12);
    ram.writeUInt16LE(next, at + 14);
  }

  /** Each descriptor is `[offset in RAM, length, flags, next]`. Gives the status byte, 0xff if it was not written. */
  function submit(type, sector, descriptors) {
    ram.writeUInt32LE(type, At.header);
    ram.writeBigUInt64LE(BigInt(sector), At.header + 8);
    ram[At.status] = 0xff;
    for (const [index, descriptor] of descriptors.entries()) describe(At.descriptors + 16 * index, descriptor);
    ram.writeUInt16LE((ram.readUInt16LE(At.available + 2) + 1) & 0xffff, At.available + 2);
    set("QueueNotify", 0);
    device.serve();
    return ram[At.status];
  }

  const chain = (flags, length) => [
    [At.header, 16, Flag.next, 1],
    [At.data, length, Flag.next | flags, 2],
    [At.status, 1, Flag.write],
  ];

  start();
  return {
    ...{ device, ram, wire, clock, set, start, describe, submit, chain },
    read: (sector, length = 512) => submit(0, sector, chain(Flag.write, length)),
    write: (sector, length = 512) => submit(1, sector, chain(0, length)),
    data: (length = 512) => ram.subarray(At.data, At.data + length),
    used: () => ram.readUInt16LE(At.used + 2),
  };
}
