/** QEMU's `virt` board: where the devices are, and how they and the timers drive the harts' interrupts. */
import type { Clock } from "./clock.ts";
import type { Hart } from "./cpu/hart.ts";
import { Interrupt } from "./cpu/privileged.ts";
import { CLINT_SIZE, Clint } from "./devices/clint.ts";
import type { Device, DirectMemory } from "./devices/device.ts";
import { FINISHER_SIZE, Finisher } from "./devices/finisher.ts";
import { PLIC_SIZE, Plic } from "./devices/plic.ts";
import { RTC_SIZE, Rtc } from "./devices/rtc.ts";
import { UART_SIZE, Uart } from "./devices/uart.ts";
import { VIRTIO_SIZE, VirtioBlock } from "./devices/virtio-block.ts";
import { Field } from "./layout.ts";
import type { Ram } from "./mmu/ram.ts";
import { INSTRUCTIONS_PER_SECOND, type MachineOptions, RAM_BASE } from "./types.ts";

const Base = {
  finisher: 0x10_0000,
  rtc: 0x10_1000,
  clint: 0x200_0000,
  plic: 0xc00_0000,
  uart: 0x1000_0000,
  virtio: 0x1000_1000,
} as const;
const Source = { virtio: 1, uart: 10 } as const;
const VIRTIO_SLOTS = 8;
const VIRTIO_STRIDE = 0x1000;
const INSTRUCTIONS_PER_TICK = INSTRUCTIONS_PER_SECOND / 10_000_000;
const NANOSECONDS_PER_INSTRUCTION = BigInt(1e9 / INSTRUCTIONS_PER_SECOND);

export interface BoardEvents {
  output(byte: number): void;
  finish(code: number): void;
  /** One of the hart's interrupt wires has risen. */
  interrupted(hart: Hart): void;
  /** The disk has written to RAM. */
  transferred(): void;
}

export interface Mapping {
  base: number;
  size: number;
  device: Device<unknown>;
}

export interface BoardState {
  devices: readonly unknown[];
  nextDeadline: number;
  supervisorDeadlines: readonly number[];
}

export class Board {
  readonly uart: Uart;
  readonly clint: Clint;
  /** When the next timer fires or the disk answers, by the clock. */
  nextDeadline = -Infinity;
  private readonly disk: VirtioBlock;
  private readonly mappings: readonly Mapping[];
  /** By hart: when `stimecmp` fires, in ticks. */
  private supervisorDeadlines: number[];

  constructor(
    private readonly harts: readonly Hart[],
    private readonly clock: Clock,
    ram: Ram,
    { disk, virtioVersion: version = 2 }: MachineOptions,
    private readonly events: BoardEvents,
  ) {
    const plic = new Plic(harts.length, (id, supervisor, level) =>
      this.drive(harts[id], supervisor ? Interrupt.SEI : Interrupt.MEI, level),
    );
    this.uart = new Uart(plic.line(Source.uart), events.output);
    this.clint = new Clint(
      harts.length,
      () => Math.floor(clock.now / INSTRUCTIONS_PER_TICK),
      (id) => this.timerChanged(harts[id]),
    );
    const memory = directMemory(ram);
    const slots = Array.from({ length: VIRTIO_SLOTS }, (_, slot) => ({
      base: Base.virtio + slot * VIRTIO_STRIDE,
      size: VIRTIO_SIZE,
      device: new VirtioBlock({
        disk: slot === 0 ? disk : undefined,
        version,
        memory,
        interrupt: plic.line(Source.virtio + slot),
        now: () => clock.now,
        scheduled: () => {
          this.nextDeadline = Math.min(this.nextDeadline, this.disk.deadline);
          clock.endSlice();
        },
      }),
    }));
    this.disk = slots[0].device;
    this.mappings = [
      { base: Base.uart, size: UART_SIZE, device: this.uart },
      { base: Base.plic, size: PLIC_SIZE, device: plic },
      { base: Base.clint, size: CLINT_SIZE, device: this.clint },
      ...slots,
      { base: Base.rtc, size: RTC_SIZE, device: new Rtc(() => BigInt(clock.now) * NANOSECONDS_PER_INSTRUCTION) },
      { base: Base.finisher, size: FINISHER_SIZE, device: new Finisher(events.finish) },
    ];
    this.supervisorDeadlines = harts.map(() => Infinity);
  }

  /** The device that holds all of a physical range. */
  find(address: number, length: number): Mapping | undefined {
    for (const mapping of this.mappings) {
      if (address >= mapping.base && address + length <= mapping.base + mapping.size) return mapping;
    }
    return undefined;
  }

  timerChanged(hart: Hart): void {
    this.supervisorDeadlines[hart.id] = this.supervisorDeadline(hart);
    this.updateTimers();
    this.clock.endSlice();
  }

  /** Call when the clock has reached `nextDeadline`. */
  updateTimers(): void {
    if (this.disk.deadline <= this.clock.now) {
      this.disk.serve();
      this.events.transferred();
    }
    this.nextDeadline = this.disk.deadline;
    for (const hart of this.harts) {
      this.driveTimer(hart, Interrupt.MTI, this.clint.deadline(hart.id));
      this.driveTimer(hart, Interrupt.STI, this.supervisorDeadlines[hart.id]);
      this.drive(hart, Interrupt.MSI, this.clint.softwareInterrupt(hart.id));
    }
  }

  save(): BoardState {
    const { nextDeadline, supervisorDeadlines } = this;
    return {
      devices: this.mappings.map(({ device }) => device.save()),
      nextDeadline,
      supervisorDeadlines: [...supervisorDeadlines],
    };
  }

  /** The wires are part of the harts' state. */
  restore({ devices, nextDeadline, supervisorDeadlines }: BoardState): void {
    for (const [index, { device }] of this.mappings.entries()) device.restore(devices[index]);
    this.nextDeadline = nextDeadline;
    this.supervisorDeadlines = [...supervisorDeadlines];
  }

  private supervisorDeadline(hart: Hart): number {
    return hart.hasSupervisorTimer ? this.clint.deadlineOf(BigInt.asUintN(64, hart.cell(Field.stimecmp))) : Infinity;
  }

  private driveTimer(hart: Hart, wire: number, ticks: number): void {
    const deadline = ticks * INSTRUCTIONS_PER_TICK;
    this.drive(hart, wire, deadline <= this.clock.now);
    if (deadline > this.clock.now && deadline <= Number.MAX_SAFE_INTEGER)
      this.nextDeadline = Math.min(this.nextDeadline, deadline);
  }

  private drive(hart: Hart, wire: number, level: boolean): void {
    const wires = hart.word(Field.wires);
    hart.setWord(Field.wires, level ? wires | wire : wires & ~wire);
    if (level && !(wires & wire)) this.events.interrupted(hart);
  }
}

function directMemory(ram: Ram): DirectMemory {
  return {
    read: (address, length) => (ram.holds(address, length) ? ram.bytes(address - RAM_BASE, length) : undefined),
    write(address, bytes) {
      if (!ram.holds(address, bytes.length)) return false;
      ram.writeBytes(address - RAM_BASE, bytes);
      return true;
    },
  };
}
