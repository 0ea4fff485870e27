/** Writes a file so that a reader sees the old one or the whole new one, even if the writer is killed. */
import { randomUUID } from "node:crypto";
import { mkdir, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { messageOf, SetupError } from "./errors.ts";

/** Creates the folders above it. Throws a `SetupError` when the host refuses. */
export async function writeAtomically(path: string, data: Iterable<string> | Uint8Array): Promise<void> {
  const temporary = join(dirname(path), `.${randomUUID()}.tmp`);
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(temporary, data);
    await rename(temporary, path);
  } catch (cause) {
    await rm(temporary, { force: true }).catch(() => undefined);
    throw new SetupError(`Cannot write ${path}: ${messageOf(cause)}`, { cause });
  }
}
