/** Lists a tar file, plain or gzipped. It can only be read from start to end, so what may be needed is kept on the way. */
import { createReadStream } from "node:fs";
import { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import { Parser, type ReadEntry } from "tar";
import { messageOf, SubmissionError } from "../../errors.ts";
import { kindOf } from "../kinds.ts";
import { type Budget, MAX_FILE_BYTES } from "../limits.ts";
import { type Content, type Entry, entryPath, linkEntry } from "./entry.ts";

const FILE_TYPES = ["File", "OldFile", "ContiguousFile"];
const CHUNK_BYTES = 256 * 1024;
const GZIP_FIRST_BYTE = 0x1f;

/** Only the entries that `wanted` chooses can be read afterwards. */
export async function listTar(
  content: Content,
  { name, gzipped }: { name: string; gzipped: boolean },
  budget: Budget,
  wanted: (path: string) => boolean,
): Promise<Entry[]> {
  const entries: Entry[] = [];
  let ended = false;
  // The parser calls these from within `write` and `end`, so what they throw is caught below.
  const parser = new Parser({ strict: true, brotli: false, zstd: false })
    .on("error", (error) => {
      throw error;
    })
    .on("eof", () => {
      ended = true;
    })
    .on("ignoredEntry", () => budget.spend("entries", 1))
    .on("meta", () => budget.spend("entries", 0.5))
    .on("entry", (record: ReadEntry) => {
      budget.spend("entries", 1);
      entries.push(...take(record, budget, wanted));
      record.resume();
    });

  try {
    let first = true;
    for await (const chunk of chunksOf(content, gzipped)) {
      // The parser would undo a second gzip by itself, outside the budget.
      if (first && chunk[0] === GZIP_FIRST_BYTE) throw new Error("it is compressed twice");
      first = false;
      budget.spend("expandedBytes", chunk.length);
      if (!ended) parser.write(chunk);
    }
    parser.end();
  } catch (error) {
    // A failed system call is the host's trouble.
    if (error instanceof SubmissionError || (error as NodeJS.ErrnoException).syscall) throw error;
    const cause = messageOf(error).replace(/^TAR_\w+: /, "");
    throw new SubmissionError(`${name} is a damaged or incomplete tar file: ${cause}.`, { cause: error });
  }
  return entries;
}

async function* chunksOf(content: Content, gzipped: boolean): AsyncGenerator<Buffer> {
  const source: Readable =
    content instanceof Uint8Array
      ? Readable.from([Buffer.from(content.buffer, content.byteOffset, content.length)])
      : createReadStream(content.file);
  try {
    if (!gzipped) return yield* source;
    const gunzip = createGunzip({ chunkSize: CHUNK_BYTES });
    yield* source.on("error", (error: Error) => gunzip.destroy(error)).pipe(gunzip);
  } finally {
    source.destroy();
  }
}

function take(record: ReadEntry, budget: Budget, wanted: (path: string) => boolean): Entry[] {
  const named = entryPath(record.path);
  if (record.type === "SymbolicLink") return [linkEntry(record.path, record.linkpath ?? "/")];
  // A hard link names its target from the top of the archive.
  const toTop = "../".repeat(named.path.split("/").length - 1);
  if (record.type === "Link") return [linkEntry(record.path, `${toTop}${record.linkpath}`)];
  if (!FILE_TYPES.includes(record.type)) return [];

  const { size } = record;
  if (!wanted(named.path) || !mayBeRead(named.path, size)) {
    return [{ ...named, size, read: () => Promise.reject(new SubmissionError(`${named.path} was not unpacked.`)) }];
  }
  budget.spend("heldBytes", size);
  const bytes = Buffer.alloc(size);
  let filled = 0;
  record.on("data", (chunk) => {
    filled += chunk.copy(bytes, filled);
  });
  return [{ ...named, size, read: async () => bytes }];
}

function mayBeRead(path: string, size: number): boolean {
  const kind = kindOf(path);
  return kind === "archive" || (["source", "patch", "other"].includes(kind) && size <= MAX_FILE_BYTES);
}
