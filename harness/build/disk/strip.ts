/** Cuts a 64-bit ELF program down to what `exec` reads, which leaves out its symbols and debug information. */

const HEADER = { bytes: 64, segmentsAt: 32, sectionsAt: 40, segmentBytes: 54, segments: 56, sections: 60, names: 62 };
const SEGMENT = { bytes: 56, offset: 8, fileSize: 32 };
const PT_LOAD = 1;

/** Anything else is returned as it is. */
export function stripProgram(bytes: Uint8Array): Uint8Array {
  const elf = Buffer.from(bytes);
  if (elf.length < HEADER.bytes || elf.toString("latin1", 0, 5) !== "\x7fELF\x02") return bytes;
  const first = Number(elf.readBigUInt64LE(HEADER.segmentsAt));
  const tableEnd = first + SEGMENT.bytes * elf.readUInt16LE(HEADER.segments);
  if (tableEnd > elf.length || elf.readUInt16LE(HEADER.segmentBytes) !== SEGMENT.bytes) return bytes;

  let end = Math.max(tableEnd, HEADER.bytes);
  for (let at = first; at < tableEnd; at += SEGMENT.bytes) {
    const segmentEnd = elf.readBigUInt64LE(at + SEGMENT.offset) + elf.readBigUInt64LE(at + SEGMENT.fileSize);
    if (elf.readUInt32LE(at) === PT_LOAD) end = Math.max(end, Number(segmentEnd));
  }
  elf.writeBigUInt64LE(0n, HEADER.sectionsAt);
  elf.writeUInt16LE(0, HEADER.sections);
  elf.writeUInt16LE(0, HEADER.names);
  return elf.subarray(0, end);
}
