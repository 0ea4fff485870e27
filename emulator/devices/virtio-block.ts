/**
 * A virtio-mmio slot (virtio 1.1, section 4.2), legacy or modern, that holds a block device or nothing.
 *
 * Requests are carried out all at once, a little after the write to QueueNotify. A queue that breaks the rules stops
 * the device until the driver resets it.
 */
import { serveRequest } from "./block-request.ts";
import type { Device, DirectMemory, InterruptLine } from "./device.ts";
import { Disk, type Overlay, SECTOR_SIZE } from "./disk.ts";
import {
  ConfigField,
  DEVICE_ID_BLOCK,
  Feature,
  Interrupt,
  isOffered,
  MAGIC,
  Register,
  Status,
  VENDOR_QEMU,
} from "./virtio-registers.ts";
import { legacyRings, lengthOf, MAX_QUEUE_SIZE, QueueFault, type QueueState, Virtqueue } from "./virtqueue.ts";

export const VIRTIO_SIZE = 0x200;

const DEFAULT_QUEUE_SIZE = 256;
const DEFAULT_ALIGNMENT = 4096;
const WORD = 2 ** 32;

/**
 * In instructions. A disk that answered at once would always interrupt a kernel just as it switches away from the
 * process that asked, and so turn races that QEMU all but never loses into certain hangs.
 */
export const LATENCY = 5000;
/** Each notification starts the wait again, but only up to this long after the first. */
const MAX_LATENCY = 16 * LATENCY;

// One store can ask for gigabytes of copying, which would let a guest hold the host for hours within its limit of
// guest time. So the work is rationed, far above what any driver asks for, and a queue that overdraws is at fault.
const BURST_BYTES = 256 * 2 ** 20;
const BYTES_PER_INSTRUCTION = 64;
const BYTES_PER_DESCRIPTOR = 512;

export interface VirtioOptions {
  /** Never written. Without it the slot is empty. */
  disk?: Uint8Array;
  version: 1 | 2;
  memory: DirectMemory;
  interrupt: InterruptLine;
  /** The machine's clock, in instructions. */
  now: () => number;
  /** Says that `deadline` has been set. */
  scheduled: () => void;
}

/** What a reset clears. */
interface Registers extends QueueState {
  status: number;
  interruptStatus: number;
  featureWord: number;
  selectedQueue: number;
  ready: boolean;
  pageSize: number;
  alignment: number;
  broken: boolean;
  /** By the clock, the first and the last notification that has not been served; or else Infinity. */
  firstNotified: number;
  lastNotified: number;
}

export interface VirtioState {
  registers: Registers;
  /** The work done so far is paid for at this reading of the clock. */
  busyUntil: number;
  overlay?: Overlay;
}

export class VirtioBlock implements Device<VirtioState> {
  private readonly disk?: Disk;
  private registers = resetRegisters();
  private busyUntil = 0;

  constructor(private readonly options: VirtioOptions) {
    this.disk = options.disk && new Disk(options.disk);
  }

  /** When the machine must call `serve`, by its clock. */
  get deadline(): number {
    return Math.min(this.registers.lastNotified + LATENCY, this.registers.firstNotified + MAX_LATENCY);
  }

  serve(): void {
    const { disk, registers } = this;
    registers.firstNotified = Infinity;
    registers.lastNotified = Infinity;
    if (disk && registers.ready && !registers.broken) this.serveQueue(disk);
  }

  read(offset: number, size: number): number {
    const { disk, registers } = this;
    const { version } = this.options;
    if (offset === Register.MagicValue) return MAGIC % 2 ** (8 * size);
    if (offset === Register.Version) return version;
    if (offset === Register.VendorID) return VENDOR_QEMU % 2 ** (8 * size);
    if (!disk) return 0;
    if (offset >= Register.Config) return readConfig(disk, offset - Register.Config, size);
    if (size !== 4 || !isOffered(offset, version)) return 0;
    const selected = registers.selectedQueue === 0;
    switch (offset) {
      case Register.DeviceID:
        return DEVICE_ID_BLOCK;
      case Register.DeviceFeatures:
        if (registers.featureWord === 0) return Feature.SEG_MAX | Feature.BLK_SIZE | Feature.FLUSH | Feature.INDIRECT;
        return version === 2 && registers.featureWord === 1 ? Feature.HIGH_VERSION_1 : 0;
      case Register.QueueNumMax:
        return selected ? MAX_QUEUE_SIZE : 0;
      case Register.QueuePFN:
        return selected ? Math.floor(registers.descriptors / registers.pageSize) >>> 0 : 0;
      case Register.QueueReady:
        return Number(selected && registers.ready);
      case Register.InterruptStatus:
        return registers.interruptStatus;
      case Register.Status:
        return registers.status;
      default:
        return 0;
    }
  }

  write(offset: number, size: number, word: number): void {
    const { disk, registers } = this;
    if (!disk || size !== 4 || !isOffered(offset, this.options.version)) return;
    const value = word >>> 0;
    switch (offset) {
      case Register.DeviceFeaturesSel:
        registers.featureWord = value;
        break;
      case Register.GuestPageSize:
        registers.pageSize = (value & -value) >>> 0 || 1;
        break;
      case Register.QueueSel:
        registers.selectedQueue = value;
        break;
      case Register.QueueNotify:
        if (value === 0) this.notify();
        break;
      case Register.InterruptACK:
        this.setInterruptStatus(registers.interruptStatus & ~value);
        break;
      case Register.Status:
        if (value === 0) this.reset();
        else registers.status = value & Status.MASK;
        break;
      default:
        if (registers.selectedQueue === 0) this.configureQueue(offset, value);
    }
  }

  save(): VirtioState {
    return { registers: { ...this.registers }, busyUntil: this.busyUntil, overlay: this.disk?.save() };
  }

  restore({ registers, busyUntil, overlay }: VirtioState): void {
    this.registers = { ...registers };
    this.busyUntil = busyUntil;
    if (overlay) this.disk?.restore(overlay);
  }

  private configureQueue(offset: number, value: number): void {
    const { registers } = this;
    switch (offset) {
      case Register.QueueNum:
        if (value > 0 && value <= MAX_QUEUE_SIZE) registers.size = value;
        break;
      case Register.QueueAlign:
        if (value > 0) registers.alignment = value;
        break;
      case Register.QueuePFN:
        if (value === 0) {
          this.reset();
          return;
        }
        registers.descriptors = value * registers.pageSize;
        registers.ready = true;
        break;
      case Register.QueueReady:
        registers.ready = value !== 0;
        break;
      case Register.QueueDescLow:
      case Register.QueueDescHigh:
        registers.descriptors = withWord(registers.descriptors, offset, value);
        break;
      case Register.QueueDriverLow:
      case Register.QueueDriverHigh:
        registers.available = withWord(registers.available, offset, value);
        break;
      case Register.QueueDeviceLow:
      case Register.QueueDeviceHigh:
        registers.used = withWord(registers.used, offset, value);
        break;
    }
    if (this.options.version === 1) {
      Object.assign(registers, legacyRings(registers.descriptors, registers.size, registers.alignment));
    }
  }

  private notify(): void {
    const { registers, options } = this;
    registers.lastNotified = options.now();
    registers.firstNotified = Math.min(registers.firstNotified, registers.lastNotified);
    options.scheduled();
  }

  private serveQueue(disk: Disk): void {
    const { registers } = this;
    const queue = new Virtqueue(this.options.memory, registers);
    try {
      for (let left = queue.offered(); left > 0; left--) {
        this.charge(0);
        const chain = queue.peek();
        const spans = [...chain.readable, ...chain.writable];
        this.charge(Math.min(lengthOf(spans), disk.sectors * SECTOR_SIZE) + spans.length * BYTES_PER_DESCRIPTOR);
        queue.use(chain, serveRequest(disk, queue, chain));
        if (queue.wantsInterrupt()) this.setInterruptStatus(registers.interruptStatus | Interrupt.USED_BUFFER);
      }
    } catch (error) {
      if (!(error instanceof QueueFault)) throw error;
      // The walk that ended in the fault may have been as long as a queue.
      this.busyUntil += (MAX_QUEUE_SIZE * BYTES_PER_DESCRIPTOR) / BYTES_PER_INSTRUCTION;
      registers.broken = true;
    }
  }

  private charge(bytes: number): void {
    const now = this.options.now();
    if ((this.busyUntil - now) * BYTES_PER_INSTRUCTION > BURST_BYTES) throw new QueueFault("too much work at once");
    this.busyUntil = Math.max(this.busyUntil, now) + bytes / BYTES_PER_INSTRUCTION;
  }

  private reset(): void {
    this.registers = { ...resetRegisters(), pageSize: this.registers.pageSize };
    this.options.interrupt(false);
  }

  /** Drives the wire even if it is high already: a driver that never acknowledges still hears of each request. */
  private setInterruptStatus(status: number): void {
    this.registers.interruptStatus = status;
    this.options.interrupt(status !== 0);
  }
}

function resetRegisters(): Registers {
  return {
    status: 0,
    interruptStatus: 0,
    featureWord: 0,
    selectedQueue: 0,
    ready: false,
    pageSize: 1,
    alignment: DEFAULT_ALIGNMENT,
    broken: false,
    firstNotified: Infinity,
    lastNotified: Infinity,
    size: DEFAULT_QUEUE_SIZE,
    descriptors: 0,
    available: 0,
    used: 0,
    taken: 0,
  };
}

/** An address too large to be exact is far outside RAM either way. */
function withWord(address: number, offset: number, value: number): number {
  return offset % 8 === 0 ? address - (address % WORD) + value : (address % WORD) + value * WORD;
}

function readConfig(disk: Disk, offset: number, size: number): number {
  const config = Buffer.alloc(ConfigField.END);
  if (offset + size > config.length) return 0;
  config.writeBigUInt64LE(BigInt(disk.sectors), ConfigField.CAPACITY);
  config.writeUInt32LE(DEFAULT_QUEUE_SIZE - 2, ConfigField.SEG_MAX);
  config.writeUInt32LE(SECTOR_SIZE, ConfigField.BLK_SIZE);
  return config.readUIntLE(offset, size);
}
