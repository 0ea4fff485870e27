/** The ELF64 container: its header, the segments to load, and its sections. Names follow the System V gABI. */
import { inflateSync } from "node:zlib";
import type { Program } from "../../../emulator/index.ts";
import { Cursor, MalformedElfError, stringAt, unlessDamaged } from "./cursor.ts";

const MAGIC = [0x7f, 0x45, 0x4c, 0x46];
const HEADER_SIZE = 64;
const PROGRAM_HEADER_SIZE = 56;
const SECTION_HEADER_SIZE = 64;
const ELFCLASS64 = 2;
const ELFDATA2LSB = 1;
const ET_REL = 1;
const ET_EXEC = 2;
const ET_DYN = 3;
const EM_RISCV = 243;
const PT_LOAD = 1;
const PF_W = 2;
const SHT_NOBITS = 8;
const SHF_WRITE = 0x1;
const SHF_ALLOC = 0x2;
const SHF_EXECINSTR = 0x4;
const SHF_COMPRESSED = 0x800;
const ELFCOMPRESS_ZLIB = 1;
const COMPRESSION_HEADER_SIZE = 24;

/** Segments may all name the same bytes, so their number bounds the cost of loading. Real kernels have one to four. */
const MAX_SEGMENTS = 64;
const MAX_INFLATED_BYTES = 16 << 20;
const NOTHING = new Uint8Array(0);

export interface Section {
  name: string;
  type: number;
  flags: number;
  address: number;
  offset: number;
  size: number;
  link: number;
}

interface Segment {
  linked: bigint;
  physical: bigint;
  size: number;
  writable: boolean;
  bytes: Uint8Array;
}

export class Elf implements Program {
  /** Physical, as the segments' addresses are. */
  readonly entry: number;
  /** The bytes that the file holds. The rest of a segment, `.bss`, is zero. */
  readonly segments: Program["segments"];
  /** Empty when the section table is missing or damaged: a program runs without one. */
  readonly sections: readonly Section[];
  private readonly file: Uint8Array;
  private readonly loaded: readonly Segment[];
  private readonly contents = new Map<string, Uint8Array>();

  constructor(file: Uint8Array) {
    const header = checkHeader(file);
    const entry = header.big(8);
    const programHeaders = header.unsigned(8);
    const sectionHeaders = header.unsigned(8);
    header.skip(6); // e_flags, e_ehsize
    const [programStride, programCount, sectionStride, sectionCount, namesIndex] = Array.from({ length: 5 }, () =>
      header.unsigned(2),
    );
    this.file = file;
    this.loaded = readSegments(file, programHeaders, programStride, programCount);
    this.sections =
      unlessDamaged(() => readSections(file, sectionHeaders, sectionStride, sectionCount, namesIndex)) ?? [];
    this.segments = this.loaded
      .filter(({ bytes }) => bytes.length > 0)
      .map(({ physical, bytes }) => ({ address: Number(physical), bytes }));
    const home = this.loaded.find(({ linked, size }) => entry >= linked && entry - linked < size);
    this.entry = Number(home ? entry - home.linked + home.physical : entry);
  }

  /** The span of `.data`, `.bss` and their like. Without sections, that of the writable segments. */
  get data(): { start: number; end: number } {
    const parts =
      this.sections.length > 0
        ? this.sections.filter(({ flags }) => flags & SHF_ALLOC && flags & SHF_WRITE && !(flags & SHF_EXECINSTR))
        : this.loaded.filter(({ writable }) => writable).map(({ linked, size }) => ({ address: Number(linked), size }));
    const filled = parts.filter(({ size }) => size > 0);
    if (filled.length === 0) return { start: 0, end: 0 };
    return {
      start: filled.reduce((start, { address }) => Math.min(start, address), Number.POSITIVE_INFINITY),
      end: filled.reduce((end, { address, size }) => Math.max(end, address + size), 0),
    };
  }

  /** A section's bytes by its name; empty when it is missing or damaged. */
  section(name: string): Uint8Array {
    let bytes = this.contents.get(name);
    if (!bytes) {
      bytes = this.bytesOf(this.sections.find((section) => section.name === name));
      this.contents.set(name, bytes);
    }
    return bytes;
  }

  bytesOf(section: Section | undefined): Uint8Array {
    if (!section || section.type === SHT_NOBITS) return NOTHING;
    const bytes = unlessDamaged(() => new Cursor(this.file, section.offset).take(section.size)) ?? NOTHING;
    return section.flags & SHF_COMPRESSED ? inflate(bytes) : bytes;
  }

  /** Whether a linked address is in the image, `.bss` included. */
  covers(address: number): boolean {
    return this.loaded.some(({ linked, size }) => address >= Number(linked) && address < Number(linked) + size);
  }

  /** The loaded bytes from a linked address to the end of its segment. */
  bytesAt(address: number): Uint8Array {
    for (const { linked, bytes } of this.loaded) {
      const offset = address - Number(linked);
      if (offset >= 0 && offset < bytes.length) return bytes.subarray(offset);
    }
    return NOTHING;
  }
}

/** Gives a cursor at `e_entry`. */
function checkHeader(file: Uint8Array): Cursor {
  const refuse = (reason: string): MalformedElfError =>
    new MalformedElfError(`Expected a RISC-V 64 executable, but ${reason}.`);
  if (!MAGIC.every((byte, index) => file[index] === byte)) throw refuse("this is not an ELF file");
  if (file.length < HEADER_SIZE) throw refuse("the file ends inside its ELF header");
  const header = new Cursor(file, MAGIC.length);
  if (header.u8() !== ELFCLASS64) throw refuse("this ELF file is not 64-bit");
  if (header.u8() !== ELFDATA2LSB) throw refuse("this ELF file is not little-endian");
  header.skip(10); // the rest of e_ident
  const type = header.unsigned(2);
  const machine = header.unsigned(2);
  header.skip(4); // e_version
  if (machine !== EM_RISCV) throw refuse(`this ELF file is for another processor (machine ${machine})`);
  if (type === ET_REL) throw refuse("this is an object file that has not been linked");
  if (type !== ET_EXEC && type !== ET_DYN) throw refuse(`this ELF file is of type ${type}`);
  return header;
}

function readSegments(file: Uint8Array, table: number, stride: number, count: number): Segment[] {
  const segments: Segment[] = [];
  for (let index = 0; index < count && stride >= PROGRAM_HEADER_SIZE; index++) {
    const header = new Cursor(file, table + index * stride);
    if (header.unsigned(4) !== PT_LOAD) continue;
    const writable = (header.unsigned(4) & PF_W) !== 0;
    const offset = header.unsigned(8);
    const linked = header.big(8);
    const physical = header.big(8);
    const fileSize = header.unsigned(8);
    const size = header.unsigned(8);
    const bytes = fileSize > 0 ? new Cursor(file, offset).take(fileSize) : NOTHING;
    if (segments.push({ linked, physical, size, writable, bytes }) > MAX_SEGMENTS) {
      throw new MalformedElfError(`The ELF file has more than ${MAX_SEGMENTS} segments to load.`);
    }
  }
  if (segments.length === 0) throw new MalformedElfError("The ELF file has no segment to load.");
  return segments;
}

function readSections(file: Uint8Array, table: number, stride: number, count: number, namesIndex: number): Section[] {
  if (stride < SECTION_HEADER_SIZE) return [];
  const headers = Array.from({ length: count }, (_, index) => {
    const header = new Cursor(file, table + index * stride);
    const [nameOffset, type, flags, address, offset, size, link] = [4, 4, 8, 8, 8, 8, 4].map((width) =>
      header.unsigned(width),
    );
    return { nameOffset, type, flags, address, offset, size, link };
  });
  const names = headers.at(namesIndex);
  const strings = names ? new Cursor(file, names.offset).take(names.size) : NOTHING;
  return headers.map(({ nameOffset, ...header }) => ({ name: stringAt(strings, nameOffset), ...header }));
}

function inflate(bytes: Uint8Array): Uint8Array {
  if (bytes[0] !== ELFCOMPRESS_ZLIB) return NOTHING;
  try {
    return inflateSync(bytes.subarray(COMPRESSION_HEADER_SIZE), { maxOutputLength: MAX_INFLATED_BYTES });
  } catch {
    return NOTHING;
  }
}

export function holdsCode(section: Section): boolean {
  return (section.flags & SHF_EXECINSTR) !== 0;
}
