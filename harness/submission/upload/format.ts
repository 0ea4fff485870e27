/** Tells an archive's format from its first bytes, since its name often lies. */
import { open } from "node:fs/promises";
import { SubmissionError } from "../../errors.ts";
import type { Content } from "./entry.ts";
import { unreadable } from "./folder.ts";

export type Format = "zip" | "tar" | "gzip";

const HEAD_BYTES = 512;
const TAR_MAGIC_OFFSET = 257;

const REFUSED: [magic: string, what: string][] = [
  ["Rar!\x1a\x07", "a RAR archive"],
  ["7z\xbc\xaf\x27\x1c", "a 7z archive"],
  ["\xfd7zXZ\0", "compressed with xz"],
  ["BZh", "compressed with bzip2"],
  ["\x28\xb5\x2f\xfd", "compressed with Zstandard"],
  ["PK\x07\x08", "one part of a split zip"],
  ["# v2 git bundle", "a git bundle"],
  ["# v3 git bundle", "a git bundle"],
];

/** Undefined for what is no archive. Throws for an archive that cannot be read here. */
export async function formatOf(content: Content, name: string): Promise<Format | undefined> {
  const head = Buffer.from(await headOf(content)).toString("latin1");
  if (head.startsWith("PK\x03\x04") || head.startsWith("PK\x05\x06")) return "zip";
  if (head.startsWith("\x1f\x8b")) return "gzip";
  if (head.startsWith("ustar", TAR_MAGIC_OFFSET)) return "tar";
  const refused = REFUSED.find(([magic]) => head.startsWith(magic));
  if (refused) throw new SubmissionError(`${name} is ${refused[1]}, which is not read. Pack the files as a zip.`);
  return undefined;
}

/** Why a file that is named as an archive is none. */
export async function notAnArchive(content: Content, name: string): Promise<SubmissionError> {
  const head = Buffer.from(await headOf(content)).toString("latin1");
  if (head === "") return new SubmissionError(`${name} is empty: it has no bytes at all.`);
  if (/^\s*<(!doctype|html)/i.test(head)) {
    return new SubmissionError(`${name} is a web page, not an archive. The download may have failed.`);
  }
  const what = head.startsWith("%PDF") ? "a PDF document, not" : "not";
  return new SubmissionError(`${name} is ${what} a zip, a tar file or a patch.`);
}

async function headOf(content: Content): Promise<Uint8Array> {
  if (content instanceof Uint8Array) return content.subarray(0, HEAD_BYTES);
  const handle = await open(content.file).catch((error) => unreadable(content.file, error));
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(HEAD_BYTES), 0, HEAD_BYTES, 0);
    return buffer.subarray(0, bytesRead);
  } finally {
    await handle.close();
  }
}
