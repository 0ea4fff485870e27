/** The registers and constants of a virtio-mmio block device, named as in virtio 1.1, sections 4.2.2, 4.2.4 and 5.2. */

export const Register = {
  MagicValue: 0x000,
  Version: 0x004,
  DeviceID: 0x008,
  VendorID: 0x00c,
  DeviceFeatures: 0x010,
  DeviceFeaturesSel: 0x014,
  GuestPageSize: 0x028,
  QueueSel: 0x030,
  QueueNumMax: 0x034,
  QueueNum: 0x038,
  QueueAlign: 0x03c,
  QueuePFN: 0x040,
  QueueReady: 0x044,
  QueueNotify: 0x050,
  InterruptStatus: 0x060,
  InterruptACK: 0x064,
  Status: 0x070,
  QueueDescLow: 0x080,
  QueueDescHigh: 0x084,
  QueueDriverLow: 0x090,
  QueueDriverHigh: 0x094,
  QueueDeviceLow: 0x0a0,
  QueueDeviceHigh: 0x0a4,
  Config: 0x100,
} as const;

export const MAGIC = 0x7472_6976;
/** Drivers written for QEMU refuse any other vendor. */
export const VENDOR_QEMU = 0x554d_4551;
export const DEVICE_ID_BLOCK = 2;

/** Masks within the first word of features, but for `HIGH_`, which is within the second. */
export const Feature = {
  SEG_MAX: 1 << 2,
  BLK_SIZE: 1 << 6,
  FLUSH: 1 << 9,
  INDIRECT: 1 << 28,
  HIGH_VERSION_1: 1,
} as const;
export const Status = { MASK: 0xff } as const;
export const Interrupt = { USED_BUFFER: 1 } as const;
export const ConfigField = { CAPACITY: 0, SEG_MAX: 12, BLK_SIZE: 20, END: 24 } as const;

/** Whether this version of the interface has the register. */
export function isOffered(offset: number, version: 1 | 2): boolean {
  if (offset === Register.GuestPageSize || offset === Register.QueueAlign || offset === Register.QueuePFN) {
    return version === 1;
  }
  if (offset === Register.QueueReady || offset >= Register.QueueDescLow) return version === 2;
  return true;
}
