/** Writes a disk whose root directory holds the given files: boot block, superblock, log, inodes, bitmap, data. */
import { BUILD_LIMITS, mebibytes } from "../limits.ts";
import { treeError } from "../problem.ts";
import type { DiskFormat } from "./format.ts";

const LOG_START = 2;
const ADDRESS_BYTES = 4;
/** Room that is left for the guest beyond one file of the largest size, where the disk can grow. */
const SPARE_BLOCKS = 64;
const SPARE_INODES = 100;

export interface DiskFile {
  name: string;
  bytes: Uint8Array;
}

/** The most that direct blocks and one indirect block can hold. */
export function largestFile({ directBlocks, blockSize }: DiskFormat): number {
  return (directBlocks + blockSize / ADDRESS_BYTES) * blockSize;
}

function layOut(format: DiskFormat, files: DiskFile[], blocks: number) {
  const { blockSize } = format;
  const inodes = files.length + 2 <= format.inodes ? format.inodes : files.length + SPARE_INODES;
  const inodeStart = LOG_START + format.logBlocks;
  const bitmapStart = inodeStart + Math.floor((inodes * format.inodeBytes) / blockSize) + 1;
  const dataStart = bitmapStart + Math.floor(blocks / (8 * blockSize)) + 1;
  const directoryBytes = (Math.floor(((files.length + 2) * format.entryBytes) / blockSize) + 1) * blockSize;
  const counts = [directoryBytes, ...files.map((file) => file.bytes.length)].map((size) => Math.ceil(size / blockSize));
  const used = counts.reduce((sum, count) => sum + count + Number(count > format.directBlocks), dataStart);
  return { blocks, inodes, inodeStart, bitmapStart, dataStart, directoryBytes, used };
}

/** Whether the files fit in the tree's own FSSIZE and leave room to work in. */
export function leavesRoom(format: DiskFormat, files: DiskFile[]): boolean {
  return layOut(format, files, format.blocks).used + roomToWork(format) <= format.blocks;
}

function roomToWork(format: DiskFormat): number {
  return largestFile(format) / format.blockSize + SPARE_BLOCKS;
}

export function writeImage(format: DiskFormat, files: DiskFile[]): Uint8Array {
  const { blockSize } = format;
  let layout = layOut(format, files, format.blocks);
  while (format.canGrow && layout.used + roomToWork(format) > layout.blocks) {
    layout = layOut(format, files, layout.used + roomToWork(format));
  }
  if (layout.used > layout.blocks) {
    throw treeError(
      `The files need ${layout.used} blocks, but FSSIZE is ${format.blocks} and the kernel depends on it.`,
    );
  }
  if (layout.blocks * blockSize > BUILD_LIMITS.diskBytes) {
    throw treeError(`The disk passes the limit of ${mebibytes(BUILD_LIMITS.diskBytes)}.`);
  }

  const image = new Uint8Array(layout.blocks * blockSize);
  const view = new DataView(image.buffer);
  const put32 = (offset: number, value: number): void => view.setUint32(offset, value, true);
  put32(blockSize + format.magicAt, format.magic);
  put32(blockSize + format.blocksAt, layout.blocks);
  put32(blockSize + format.dataBlocksAt, layout.blocks - layout.dataStart);
  put32(blockSize + format.inodesAt, layout.inodes);
  put32(blockSize + format.logBlocksAt, format.logBlocks);
  put32(blockSize + format.logStartAt, LOG_START);
  put32(blockSize + format.inodeStartAt, layout.inodeStart);
  put32(blockSize + format.bitmapStartAt, layout.bitmapStart);

  let nextBlock = layout.dataStart;
  const contents = [rootDirectory(format, files, layout.directoryBytes), ...files.map((file) => file.bytes)];
  for (const [index, bytes] of contents.entries()) {
    if (bytes.length > largestFile(format))
      throw treeError("The root directory has more entries than an inode can hold.");
    const inode = layout.inodeStart * blockSize + (format.rootInode + index) * format.inodeBytes;
    view.setUint16(inode + format.typeAt, index === 0 ? format.directoryType : format.fileType, true);
    view.setUint16(inode + format.linksAt, 1, true);
    put32(inode + format.sizeAt, bytes.length);
    let slot = inode + format.addressesAt;
    for (let block = 0; block * blockSize < bytes.length; block++, slot += ADDRESS_BYTES) {
      if (block === format.directBlocks) {
        put32(slot, nextBlock);
        slot = nextBlock++ * blockSize;
      }
      put32(slot, nextBlock);
      image.set(bytes.subarray(block * blockSize, (block + 1) * blockSize), nextBlock++ * blockSize);
    }
  }
  for (let block = 0; block < nextBlock; block++)
    image[layout.bitmapStart * blockSize + (block >> 3)] |= 1 << (block & 7);
  return image;
}

function rootDirectory(format: DiskFormat, files: DiskFile[], size: number): Uint8Array {
  const directory = Buffer.alloc(size);
  for (const [index, name] of [".", "..", ...files.map((file) => file.name)].entries()) {
    const entry = index * format.entryBytes;
    directory.writeUInt16LE(Math.max(format.rootInode, index), entry + format.entryInodeAt);
    directory.set(storedName(format, name), entry + format.entryNameAt);
  }
  return directory;
}

export function storedName(format: DiskFormat, name: string): Buffer {
  return Buffer.from(name).subarray(0, format.nameLength);
}
