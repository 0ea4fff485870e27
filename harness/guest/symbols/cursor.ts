/** Reads little-endian values from untrusted bytes. Every read is checked against the end. */

/** The file is not a RISC-V 64 executable, or a part of it is damaged. */
export class MalformedElfError extends Error {
  override readonly name = "MalformedElfError";
}

/** Longer names are cut, so that many references into one huge string cannot multiply memory. */
const MAX_STRING = 512;
const MAX_LEB_BYTES = 19;
const decoder = new TextDecoder();

/** Values past 2^53 lose their low bits; no size or offset that large survives a bounds check. */
export class Cursor {
  readonly bytes: Uint8Array;
  readonly end: number;
  position: number;

  constructor(bytes: Uint8Array, position = 0, end = bytes.length) {
    if (!(position >= 0 && position <= end && end <= bytes.length)) throw cutShort();
    this.bytes = bytes;
    this.position = position;
    this.end = end;
  }

  get done(): boolean {
    return this.position >= this.end;
  }

  /** Gives the position before the move. */
  skip(count: number): number {
    const start = this.position;
    if (!(count >= 0 && start + count <= this.end)) throw cutShort();
    this.position = start + count;
    return start;
  }

  u8(): number {
    return this.bytes[this.skip(1)];
  }

  unsigned(size: number): number {
    const start = this.skip(size);
    let value = 0;
    for (let at = start + size - 1; at >= start; at--) value = value * 256 + this.bytes[at];
    return value;
  }

  signed(size: number): number {
    return Number(BigInt.asIntN(size * 8, this.big(size)));
  }

  big(size: number): bigint {
    return this.take(size).reduceRight((value, byte) => (value << 8n) | BigInt(byte), 0n);
  }

  uleb(): number {
    return this.leb(false);
  }

  sleb(): number {
    return this.leb(true);
  }

  take(count: number): Uint8Array {
    return this.bytes.subarray(this.skip(count), this.position);
  }

  /** A cursor over the next `count` bytes, with the same positions. This one moves past them. */
  split(count: number): Cursor {
    return new Cursor(this.bytes, this.skip(count), this.position);
  }

  /** Gives the position at which the string began. */
  skipString(): number {
    const start = this.position;
    while (this.u8() !== 0);
    return start;
  }

  string(): string {
    return stringAt(this.bytes, this.skipString());
  }

  private leb(signed: boolean): number {
    let value = 0;
    let scale = 1;
    for (let count = 0; count < MAX_LEB_BYTES; count++) {
      const byte = this.u8();
      value += (byte & 0x7f) * scale;
      scale *= 128;
      if (byte < 0x80) return signed && byte & 0x40 ? value - scale : value;
    }
    throw new MalformedElfError("A number in the debug information never ends.");
  }
}

/** The NUL-terminated string at an offset of a string table; empty when the offset is outside it. */
export function stringAt(table: Uint8Array, offset: number): string {
  const limit = Math.min(table.length, offset + MAX_STRING);
  let end = offset;
  while (end < limit && table[end] !== 0) end++;
  return decoder.decode(table.subarray(offset, end));
}

/** For the parts that a program can run without: damage there gives no answer rather than an error. */
export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof MalformedElfError) return undefined;
    throw error;
  }
}

function cutShort(): MalformedElfError {
  return new MalformedElfError("The ELF file is cut short or damaged: a part of it lies past its end.");
}
