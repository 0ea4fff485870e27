/** Reads an upload's sources and patches, as clean text. */
import { SubmissionError } from "../errors.ts";
import { decodeText, isText } from "../text.ts";
import { kindOf } from "./kinds.ts";
import { inMib, MAX_FILE_BYTES, MAX_SOURCE_BYTES, MAX_SOURCE_FILES } from "./limits.ts";
import type { Entry } from "./upload/entry.ts";

export interface TextFile {
  /** As it stood in the upload. */
  path: string;
  text: string;
  /** How many inner archives it lay in. */
  depth: number;
  /** Whether it was anything other than UTF-8 with LF line ends. */
  converted: boolean;
}

export interface Contents {
  sources: TextFile[];
  patches: TextFile[];
}

export async function readContents(entries: readonly Entry[]): Promise<Contents> {
  const wanted = entries.filter(({ path }) => ["source", "patch"].includes(kindOf(path)));
  checkSizes(wanted);
  const files: TextFile[] = [];
  for (const entry of wanted) files.push(await readTextFile(entry));
  return {
    sources: files.filter(({ path }) => kindOf(path) === "source"),
    patches: files.filter(({ path }) => kindOf(path) === "patch"),
  };
}

export async function readTextFile({ path, depth = 0, read }: Entry): Promise<TextFile> {
  const bytes = await read();
  const text = decodeText(bytes);
  return { path, text, depth, converted: !Buffer.from(text).equals(bytes) };
}

/** Text is cleaned as sources are; other bytes are kept as they are. */
export async function readData({ read }: Entry): Promise<Uint8Array> {
  const bytes = await read();
  return isText(bytes) ? encode(decodeText(bytes)) : new Uint8Array(bytes);
}

export function encode(text: string): Uint8Array {
  return new TextEncoder().encode(text);
}

export function checkSizes(files: readonly Pick<Entry, "path" | "size">[]): void {
  const large = files.find(({ size }) => size > MAX_FILE_BYTES);
  if (large) {
    throw new SubmissionError(
      `${large.path} is larger than the limit of ${inMib(MAX_FILE_BYTES)} for one source file.`,
    );
  }
  if (files.length > MAX_SOURCE_FILES) {
    throw new SubmissionError(`There are ${files.length} source files, and the limit is ${MAX_SOURCE_FILES}.`);
  }
  const total = files.reduce((sum, { size }) => sum + size, 0);
  if (total > MAX_SOURCE_BYTES) {
    throw new SubmissionError(`The source files come to ${inMib(total)}, and the limit is ${inMib(MAX_SOURCE_BYTES)}.`);
  }
}
