/** One file of a folder or an archive. Nothing is ever unpacked onto the disk, and a file is read only when needed. */
import { SubmissionError } from "../../errors.ts";
import { MAX_FOLDER_DEPTH, MAX_PATH_LENGTH } from "../limits.ts";
import { confine } from "../paths.ts";

export interface Entry {
  /** Confined to the upload. An inner archive stands in it as a folder. */
  path: string;
  size: number;
  read(): Promise<Uint8Array>;
  /** Where a link points, as written. A link is never followed on the host. */
  link?: string;
  /** Whether the path as written was absolute, or climbed out with `..`. */
  escapes?: boolean;
  /** How many inner archives it lies in. */
  depth?: number;
}

/** A file on the host, or bytes from an outer archive. */
export type Content = { file: string; size: number } | Uint8Array;

export function entryPath(written: string): Pick<Entry, "path" | "escapes"> {
  if (written.length > MAX_PATH_LENGTH) {
    throw new SubmissionError(`The path ${written.slice(0, 60)}... is longer than ${MAX_PATH_LENGTH} characters.`);
  }
  const confined = confine(written);
  if (confined.path.split("/").length > MAX_FOLDER_DEPTH + 1) {
    throw new SubmissionError(`The path ${written.slice(0, 60)}... lies more than ${MAX_FOLDER_DEPTH} folders deep.`);
  }
  return confined;
}

export function linkEntry(written: string, link: string): Entry {
  return { ...entryPath(written), size: 0, link, read: async () => new Uint8Array() };
}
