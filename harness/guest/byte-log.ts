/** Bytes that arrive one or a few at a time, and are read back as text. */

export class ByteLog {
  private bytes = Buffer.allocUnsafe(256);
  length = 0;

  push(byte: number): void {
    if (this.length === this.bytes.length) this.bytes = Buffer.concat([this.bytes], 2 * this.length);
    this.bytes[this.length++] = byte;
  }

  append(bytes: Uint8Array): void {
    for (const byte of bytes) this.push(byte);
  }

  text(start = 0, end = this.length): string {
    return this.bytes.toString("utf8", start, end);
  }
}

const KEPT_AT_EACH_END = 8000;

/** Keeps the two ends of a long text: how it began, and what went wrong. */
export function cutMiddle(text: string): string {
  if (text.length <= 2 * KEPT_AT_EACH_END + 100) return text;
  return `${text.slice(0, KEPT_AT_EACH_END)}\n[... cut ...]\n${text.slice(-KEPT_AT_EACH_END)}`;
}
