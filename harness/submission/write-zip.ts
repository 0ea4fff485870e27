/** Writes files as a zip that holds one folder, as the handout asks. */
import { buffer } from "node:stream/consumers";
import type { SourceTree } from "../source-tree.ts";
import { joinPath } from "./paths.ts";

/** The same files give the same bytes, whatever the clock and the time zone. */
export async function zipFiles(folderName: string, files: SourceTree): Promise<Uint8Array> {
  const { ZipFile } = await import("yazl");
  const zip = new ZipFile();
  // A DOS time stamp is local time, so a date that is made in local time is stored alike everywhere.
  const options = { mtime: new Date(2000, 0, 1), forceDosTimestamp: true, mode: 0o100644 };
  for (const [path, bytes] of [...files].sort(([a], [b]) => (a < b ? -1 : 1))) {
    zip.addBuffer(Buffer.from(bytes), joinPath(folderName, path), options);
  }
  zip.end();
  return buffer(zip.outputStream);
}
