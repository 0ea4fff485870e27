/** Learns a tree's disk format by compiling a table of constants against its own headers. */
import type { SourceTree } from "../../source-tree.ts";
import { codeOf } from "../c-text.ts";
import type { Compiler } from "../compile.ts";
import { BUILD_LIMITS, mebibytes } from "../limits.ts";
import type { CompileStep } from "../plan/steps.ts";
import { treeError } from "../problem.ts";

const field = (type: string, name: string): string => `__builtin_offsetof(struct ${type}, ${name})`;

/** Each is a C expression. */
const CONSTANTS = {
  magic: "FSMAGIC",
  blockSize: "BSIZE",
  blocks: "FSSIZE",
  inodes: "NINODES",
  logBlocks: "MKFS_LOG_BLOCKS",
  rootInode: "ROOTINO",
  directBlocks: "NDIRECT",
  directoryType: "T_DIR",
  fileType: "T_FILE",
  nameLength: "DIRSIZ",
  entryBytes: "sizeof(struct dirent)",
  entryInodeAt: field("dirent", "inum"),
  entryNameAt: field("dirent", "name"),
  inodeBytes: "sizeof(struct dinode)",
  typeAt: field("dinode", "type"),
  linksAt: field("dinode", "nlink"),
  sizeAt: field("dinode", "size"),
  addressesAt: field("dinode", "addrs"),
  magicAt: field("superblock", "magic"),
  blocksAt: field("superblock", "size"),
  dataBlocksAt: field("superblock", "nblocks"),
  inodesAt: field("superblock", "ninodes"),
  logBlocksAt: field("superblock", "nlog"),
  logStartAt: field("superblock", "logstart"),
  inodeStartAt: field("superblock", "inodestart"),
  bitmapStartAt: field("superblock", "bmapstart"),
};

export type DiskFormat = Record<keyof typeof CONSTANTS, number> & {
  /** The kernel takes the disk's size from the superblock alone. */
  canGrow: boolean;
};

const HEADERS = ["types.h", "fs.h", "stat.h", "param.h"];
const SOURCE = "mkfs/disk-format.c";
const MARKER = "disk format table follows here:";

/** `kernel` is what the kernel is compiled from, and with which flags. */
export async function readDiskFormat(
  kernel: Pick<CompileStep, "source" | "flags">[],
  compiler: Compiler,
): Promise<DiskFormat> {
  const { tree } = compiler;
  const macros = kernel.find(({ source }) => source.endsWith(".c"))?.flags ?? [];
  const flags = ["-I.", "-w", ...macros.filter((flag) => /^-([DUI]|std)/.test(flag))];
  const { bytes } = await compiler.compile({ source: SOURCE, text: tableSource(tree), output: "table.o", flags });

  const object = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const marker = object.indexOf(MARKER);
  const start = marker + MARKER.length + 1;
  const names = Object.keys(CONSTANTS);
  if (marker < 0 || start + 8 * names.length > object.length) throw treeError("kernel/fs.h does not describe a disk.");
  const values = names.map((name, index) => [name, Number(object.readBigUInt64LE(start + 8 * index))]);
  const canGrow = !kernel.some(({ source }) => /\bFSSIZE\b/.test(codeOf(tree, source)));
  return checkFormat({ ...Object.fromEntries(values), canGrow });
}

/** Two figures are in mkfs.c, which many trees lack; then they are the usual ones. */
function tableSource(tree: SourceTree): string {
  const mkfs = codeOf(tree, "mkfs/mkfs.c");
  const inodes = /^#[ \t]*define[ \t]+NINODES[ \t]([\w \t()*/+<-]+)$/m.exec(mkfs)?.[1] ?? "200";
  const log = /^int nlog ?=([A-Z_\d \t()*/+<-]+);/m.exec(mkfs)?.[1];
  return [
    ...HEADERS.map((header) => `#include "kernel/${header}"`),
    `#ifndef NINODES\n#define NINODES (${inodes})\n#endif`,
    `#ifdef LOGSIZE\n#define MKFS_LOG_BLOCKS (${log ?? "LOGSIZE"})`,
    `#else\n#define MKFS_LOG_BLOCKS (${log ?? "LOGBLOCKS + 1"})\n#endif`,
    `const struct { char marker_[${MARKER.length + 1}]; unsigned long values_[${Object.keys(CONSTANTS).length}]; }`,
    `disk_format_ = { "${MARKER}", { ${Object.values(CONSTANTS).join(",\n")} } };\n`,
  ].join("\n");
}

function checkFormat(format: DiskFormat): DiskFormat {
  const { blockSize, inodeBytes, entryBytes } = format;
  const require = (holds: boolean, rule: string): void => {
    if (!holds) throw treeError(`The disk cannot be made from kernel/fs.h and kernel/param.h: ${rule}.`);
  };
  const fits = (size: number, ...ends: number[]): boolean => ends.every((end) => end <= size);
  require(blockSize >= 512 &&
    blockSize <= 65536 &&
    blockSize % 512 === 0, "BSIZE must be a multiple of 512, up to 65536");
  require(format.blocks * blockSize <=
    BUILD_LIMITS.diskBytes, `FSSIZE passes the limit of ${mebibytes(BUILD_LIMITS.diskBytes)}`);
  require(blockSize % inodeBytes === 0, `the size of struct dinode (${inodeBytes}) must divide BSIZE`);
  require(blockSize % entryBytes === 0, `the size of struct dirent (${entryBytes}) must divide BSIZE`);
  require(format.inodes <= 65536 && format.logBlocks < format.blocks, "the inodes and the log must fit in FSSIZE");
  require(format.rootInode === 1, "ROOTINO must be 1");
  const addressesEnd = format.addressesAt + 4 * (format.directBlocks + 1);
  require(fits(
    inodeBytes,
    addressesEnd,
    format.typeAt + 2,
    format.linksAt + 2,
    format.sizeAt + 4,
  ), "struct dinode must hold NDIRECT + 1 addresses");
  require(fits(
    entryBytes,
    format.entryInodeAt + 2,
    format.entryNameAt + format.nameLength,
  ), "struct dirent must hold a name of DIRSIZ");
  const offsets = Object.entries(format).flatMap(([name, value]) => (name.endsWith("At") ? [Number(value) + 4] : []));
  require(fits(blockSize, ...offsets), "the superblock must fit in a block");
  return format;
}
