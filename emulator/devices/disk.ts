/** A disk image under a copy-on-write overlay. The image is never written, and a saved state shares its sectors. */

export const SECTOR_SIZE = 512;

/** The sectors that have been written, by number. None is changed in place. */
export type Overlay = ReadonlyMap<number, Uint8Array>;

export class Disk {
  /** A last partial sector is padded with zeros. */
  readonly sectors: number;
  private overlay = new Map<number, Uint8Array>();

  constructor(private readonly image: Uint8Array) {
    this.sectors = Math.ceil(image.length / SECTOR_SIZE);
  }

  /** Whether `length` bytes from this sector are whole sectors, all on the disk. */
  holds(sector: number, length: number): boolean {
    return length % SECTOR_SIZE === 0 && sector + length / SECTOR_SIZE <= this.sectors;
  }

  read(sector: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    bytes.set(this.image.subarray(sector * SECTOR_SIZE, sector * SECTOR_SIZE + length));
    for (let at = 0; at < length; at += SECTOR_SIZE) {
      const written = this.overlay.get(sector + at / SECTOR_SIZE);
      if (written) bytes.set(written, at);
    }
    return bytes;
  }

  write(sector: number, bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at += SECTOR_SIZE) {
      this.overlay.set(sector + at / SECTOR_SIZE, new Uint8Array(bytes.subarray(at, at + SECTOR_SIZE)));
    }
  }

  save(): Overlay {
    return new Map(this.overlay);
  }

  restore(overlay: Overlay): void {
    this.overlay = new Map(overlay);
  }
}
