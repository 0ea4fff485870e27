/** Lists a zip from its central directory. An entry is inflated only when read, and never past its declared size. */
import { createRequire } from "node:module";
import yauzl from "yauzl";
import { messageOf, SubmissionError } from "../../errors.ts";
import { decodeText } from "../../text.ts";
import { type Budget, LINK_COST, MAX_PATH_LENGTH } from "../limits.ts";
import { type Content, type Entry, entryPath, linkEntry } from "./entry.ts";

// Node 20 has `zlib.crc32` only from 20.15, and this package's types are wrong for `import`.
const crc32: { unsigned(bytes: Buffer): number } = createRequire(import.meta.url)("buffer-crc32");

const UTF8_FLAG = 0x800;
const UNICODE_PATH_FIELD = 0x7075;
const FILE_TYPE = 0o170000;
const SYMBOLIC_LINK = 0o120000;
const METHODS: Record<number, string> = {
  9: "Deflate64",
  12: "bzip2",
  14: "LZMA",
  93: "Zstandard",
  95: "xz",
  98: "PPMd",
};

/** `onClose` is handed what must be called once the entries are no longer needed. */
export async function listZip(
  content: Content,
  name: string,
  budget: Budget,
  onClose: (close: () => void) => void,
): Promise<Entry[]> {
  const options = { decodeStrings: false, autoClose: false, lazyEntries: true };
  return blamingDamage(name, async () => {
    const zip = await (content instanceof Uint8Array
      ? yauzl.fromBufferPromise(Buffer.from(content.buffer, content.byteOffset, content.length), options)
      : yauzl.openPromise(content.file, options));
    onClose(() => zip.close());
    budget.spend("entries", zip.entryCount);

    const entries: Entry[] = [];
    for await (const record of zip.eachEntry()) {
      const written = writtenName(record);
      if (/[/\\]$/.test(written)) continue;
      const read = (): Promise<Uint8Array> => blamingDamage(name, () => inflate(zip, record, name, budget));
      const isLink = ((record.externalFileAttributes >>> 16) & FILE_TYPE) === SYMBOLIC_LINK;
      if (isLink) budget.spend("entries", LINK_COST - 1);
      if (!isLink) entries.push({ ...entryPath(written), size: record.uncompressedSize, read });
      else entries.push(linkEntry(written, record.uncompressedSize > MAX_PATH_LENGTH ? "/" : decodeText(await read())));
    }
    return entries;
  });
}

/** The format's default is code page 437, but archivers write UTF-8 or the system's own code page and do not say so. */
function writtenName({ generalPurposeBitFlag, fileNameRaw, extraFields }: yauzl.Entry): string {
  const declared = generalPurposeBitFlag & UTF8_FLAG || extraFields.some(({ id }) => id === UNICODE_PATH_FIELD);
  return declared
    ? yauzl.getFileNameLowLevel(generalPurposeBitFlag, fileNameRaw, extraFields, false)
    : decodeText(fileNameRaw);
}

async function inflate(zip: yauzl.ZipFile, record: yauzl.Entry, name: string, budget: Budget): Promise<Uint8Array> {
  if (record.isEncrypted()) throw new SubmissionError(`${name} is encrypted. Pack the files again with no password.`);
  if (!record.canDecodeFileData()) {
    const method = METHODS[record.compressionMethod] ?? `method ${record.compressionMethod}`;
    throw new SubmissionError(`${name} is compressed with ${method}, which is not read. Pack it again with Deflate.`);
  }
  // Entries may share their compressed bytes, and those may inflate to nothing.
  budget.spend("expandedBytes", Math.max(record.compressedSize, record.uncompressedSize));
  budget.spend("heldBytes", record.uncompressedSize);
  const bytes = Buffer.alloc(record.uncompressedSize);
  let filled = 0;
  for await (const chunk of await zip.openReadStreamPromise(record)) filled += (chunk as Buffer).copy(bytes, filled);
  if (crc32.unsigned(bytes) !== record.crc32) throw new Error(`the checksum of ${writtenName(record)} is wrong`);
  return bytes;
}

async function blamingDamage<T>(name: string, action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    // A failed system call is the host's trouble.
    if (error instanceof SubmissionError || (error as NodeJS.ErrnoException).syscall) throw error;
    if (/strong encryption/.test(messageOf(error))) {
      throw new SubmissionError(`${name} is encrypted. Pack the files again with no password.`);
    }
    const cause = /^End of central directory/i.test(messageOf(error)) ? "its end is missing" : messageOf(error);
    throw new SubmissionError(`${name} is a damaged or incomplete zip: ${cause.replace(/\.$/, "")}.`, { cause: error });
  }
}
