/** Reads back what a build makes, with none of the builder's code. */

/** The entry point and each loaded segment: all of a program that a machine ever sees. */
export function loadedPart(bytes) {
  const elf = Buffer.from(bytes);
  const word = (at) => Number(elf.readBigUInt64LE(at));
  const headers = Array.from({ length: elf.readUInt16LE(56) }, (_, index) => word(32) + 56 * index);
  const segments = headers
    .filter((at) => elf.readUInt32LE(at) === 1)
    .map((at) => ({
      flags: elf.readUInt32LE(at + 4),
      address: word(at + 16),
      size: word(at + 40),
      contents: elf.toString("base64", word(at + 8), word(at + 8) + word(at + 32)),
    }));
  return { entry: word(24), segments };
}

/** For the usual inode, of 64 bytes with 12 direct blocks. */
export function readDisk(bytes, blockSize = 1024) {
  const disk = Buffer.from(bytes);
  const fields = ["magic", "size", "nblocks", "ninodes", "nlog", "logstart", "inodestart", "bmapstart"];
  const superblock = Object.fromEntries(fields.map((name, index) => [name, disk.readUInt32LE(blockSize + 4 * index)]));
  const held = new Set();
  const block = (number) => {
    held.add(number);
    return disk.subarray(number * blockSize, (number + 1) * blockSize);
  };
  const contentsOf = (inode) => {
    const at = superblock.inodestart * blockSize + 64 * inode;
    const size = disk.readUInt32LE(at + 8);
    const slot = (index) => disk.readUInt32LE(at + 12 + 4 * index);
    const blocks = Array.from({ length: Math.ceil(size / blockSize) }, (_, index) =>
      block(index < 12 ? slot(index) : block(slot(12)).readUInt32LE(4 * (index - 12))),
    );
    return Buffer.concat(blocks).subarray(0, size);
  };

  const root = contentsOf(1);
  const files = new Map();
  for (let at = 32; at < root.length && root.readUInt16LE(at) > 0; at += 16) {
    files.set(root.toString("utf8", at + 2, at + 16).replaceAll("\0", ""), contentsOf(root.readUInt16LE(at)));
  }
  const isMarked = (number) => (disk[superblock.bmapstart * blockSize + (number >> 3)] >> (number & 7)) & 1;
  const dataBlocks = Array.from({ length: superblock.nblocks }, (_, index) => superblock.size - 1 - index);
  return { superblock, files, held, marked: new Set(dataBlocks.filter(isMarked)) };
}
