/** Finished results under `--out`, one file each, so that an interrupted run goes on where it stopped. */
import { createHash } from "node:crypto";
import { mkdir, open, readFile, rename } from "node:fs/promises";
import { join } from "node:path";
import { messageOf, SetupError } from "../errors.ts";
import type { Result } from "../result.ts";
import { resultShape } from "./result-shape.ts";

const STORE_VERSION = 1;
const NAME_LENGTH = 60;

export interface Stored {
  /** Absent from a result that is not to be used again. */
  fingerprint?: string;
  /** What the result's `repeat` commands begin with. */
  command: string;
  result: Result;
}

export class ResultStore {
  private constructor(private readonly folder: string) {}

  static async open(out: string): Promise<ResultStore> {
    const folder = join(out, "graded");
    try {
      await mkdir(folder, { recursive: true });
    } catch (error) {
      throw new SetupError(`Cannot write to --out ${out}: ${messageOf(error)}`);
    }
    return new ResultStore(folder);
  }

  /** A file that is missing, damaged or of another version only means grading again. */
  async read(key: string): Promise<Stored | undefined> {
    try {
      const stored = JSON.parse(await readFile(this.pathOf(key), "utf8"));
      const whole = typeof stored.command === "string" && resultShape.safeParse(stored.result).success;
      return stored.version === STORE_VERSION && whole ? stored : undefined;
    } catch {
      return undefined;
    }
  }

  async write(key: string, stored: Stored): Promise<void> {
    await writeAtomically(this.pathOf(key), JSON.stringify({ version: STORE_VERSION, ...stored }));
  }

  /** The hash keeps apart names that differ only in letter case, or in characters that a file name cannot hold. */
  private pathOf(key: string): string {
    const readable = key.replace(/[^\w-]+/g, "_").slice(0, NAME_LENGTH);
    return join(this.folder, `${readable}-${createHash("sha256").update(key).digest("hex").slice(0, 16)}.json`);
  }
}

/** A reader sees the old file or the whole new one, even after a power cut. */
export async function writeAtomically(path: string, text: string): Promise<void> {
  const partial = `${path}.${process.pid}.partial`;
  const file = await open(partial, "w");
  try {
    await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
  await rename(partial, path);
}
