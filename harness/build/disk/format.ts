/** Learns a tree's disk format from its own headers. */
import type { SourceTree } from "../../source-tree.ts";
import { codeOf } from "../c-text.ts";
import type { Compiler } from "../compile.ts";
import { includeHeaders, type KernelSources, readConstants } from "../constants.ts";
import { BUILD_LIMITS, mebibytes } from "../limits.ts";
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

export async function readDiskFormat(kernel: KernelSources, compiler: Compiler): Promise<DiskFormat> {
  const { tree } = compiler;
  const prelude = [...includeHeaders(compiler, ["types.h", "fs.h", "stat.h", "param.h"]), ...mkfsDefinitions(tree)];
  const values = await readConstants(
    { source: "mkfs/disk-format.c", prelude, expressions: CONSTANTS },
    kernel,
    compiler,
  );
  const canGrow = !kernel.some(({ source }) => /\bFSSIZE\b/.test(codeOf(tree, source)));
  return checkFormat({ ...values, canGrow });
}

/** Two figures are in mkfs.c, which many trees lack; then they are the usual ones. */
function mkfsDefinitions(tree: SourceTree): string[] {
  const mkfs = codeOf(tree, "mkfs/mkfs.c");
  const inodes = /^#[ \t]*define[ \t]+NINODES[ \t]([\w \t()*/+<-]+)$/m.exec(mkfs)?.[1] ?? "200";
  const log = /^int nlog ?=([A-Z_\d \t()*/+<-]+);/m.exec(mkfs)?.[1];
  return [
    `#ifndef NINODES\n#define NINODES (${inodes})\n#endif`,
    `#ifdef LOGSIZE\n#define MKFS_LOG_BLOCKS (${log ?? "LOGSIZE"})`,
    `#else\n#define MKFS_LOG_BLOCKS (${log ?? "LOGBLOCKS + 1"})\n#endif`,
  ];
}

/** Notes on the fields of an inode that the tree's mkfs.c fills and we do not. */
export function unfollowedInMkfs(tree: SourceTree): string[] {
  const assigned = codeOf(tree, "mkfs/mkfs.c").matchAll(
    /\bdin\.(?!(?:type|nlink|size|major|minor)\b)(\w{1,40}) ?=[^=]/g,
  );
  return [...assigned].map(
    ([, name]) => `mkfs.c sets each inode's \`${name}\`, which is 0 here; \`--build make\` runs mkfs itself.`,
  );
}

function checkFormat(format: DiskFormat): DiskFormat {
  const { blockSize, blocks, inodeBytes, entryBytes } = format;
  const addressesEnd = format.addressesAt + 4 * (format.directBlocks + 1);
  const inodeEnd = Math.max(addressesEnd, format.typeAt + 2, format.linksAt + 2, format.sizeAt + 4);
  const entryEnd = Math.max(format.entryInodeAt + 2, format.entryNameAt + format.nameLength);
  const fieldEnds = Object.entries(format).flatMap(([name, at]) => (name.endsWith("At") ? [Number(at) + 4] : []));
  const rules: [holds: boolean, rule: string][] = [
    [blockSize >= 512 && blockSize <= 65536 && blockSize % 512 === 0, "BSIZE must be a multiple of 512, up to 65536"],
    [blocks * blockSize <= BUILD_LIMITS.diskBytes, `FSSIZE passes the limit of ${mebibytes(BUILD_LIMITS.diskBytes)}`],
    [blockSize % inodeBytes === 0, `the size of struct dinode (${inodeBytes}) must divide BSIZE`],
    [blockSize % entryBytes === 0, `the size of struct dirent (${entryBytes}) must divide BSIZE`],
    [format.inodes <= 65536 && format.logBlocks < blocks, "the inodes and the log must fit in FSSIZE"],
    [format.rootInode === 1, "ROOTINO must be 1"],
    [inodeEnd <= inodeBytes, "struct dinode must hold NDIRECT + 1 addresses"],
    [entryEnd <= entryBytes, "struct dirent must hold a name of DIRSIZ"],
    [Math.max(...fieldEnds) <= blockSize, "the superblock must fit in a block"],
  ];
  const [, broken] = rules.find(([holds]) => !holds) ?? [];
  if (broken) throw treeError(`The disk cannot be made from kernel/fs.h and kernel/param.h: ${broken}.`);
  return format;
}
