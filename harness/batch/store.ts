/** Finished results under `--out`, one file each, so that an interrupted run goes on where it stopped. */
import { createHash } from "node:crypto";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import type { Result } from "../result.ts";
import { writeAtomically } from "../write-file.ts";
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
  constructor(private readonly out: string) {}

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
    return join(this.out, "graded", `${readable}-${createHash("sha256").update(key).digest("hex").slice(0, 16)}.json`);
  }
}
