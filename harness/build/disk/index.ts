/** Puts a tree's files, its programs and the probes on one disk. */

import type { DiskFormat } from "./format.ts";
import { type DiskFile, largestFile, leavesRoom, storedName, writeImage } from "./image.ts";
import { stripProgram } from "./strip.ts";

/** The bytes to store, without debug information if an inode is too small for it. Undefined if nothing helps. */
export function fitInInode(format: DiskFormat, bytes: Uint8Array): Uint8Array | undefined {
  const stored = bytes.length > largestFile(format) ? stripProgram(bytes) : bytes;
  return stored.length > largestFile(format) ? undefined : stored;
}

export function tooLarge(format: DiskFormat, name: string): string {
  return `${name} is larger than the ${largestFile(format)} bytes that a file on the disk can have.`;
}

export function assembleDisk(format: DiskFormat, own: DiskFile[], probes: DiskFile[], notes: Set<string>): Uint8Array {
  const key = (file: DiskFile): string => storedName(format, file.name).toString("latin1");
  // The probes take their names first, so that a submission cannot stand in for one.
  const owners = new Map<string, DiskFile>();
  for (const file of [...probes, ...own]) if (!owners.has(key(file))) owners.set(key(file), file);

  const files = [...own, ...probes].flatMap((file) => {
    const owner = owners.get(key(file)) as DiskFile;
    if (owner !== file) {
      notes.add(
        `${file.name} is not on the disk, because ${probes.includes(owner) ? "the grader's " : ""}${owner.name} has that name there.`,
      );
      return [];
    }
    const bytes = fitInInode(format, file.bytes);
    if (bytes) return [{ name: file.name, bytes }];
    notes.add(`${tooLarge(format, file.name)} It is there as an empty file.`);
    return [{ name: file.name, bytes: new Uint8Array() }];
  });
  const mustShrink = !format.canGrow && !leavesRoom(format, files);
  return writeImage(
    format,
    mustShrink ? files.map(({ name, bytes }) => ({ name, bytes: stripProgram(bytes) })) : files,
  );
}
