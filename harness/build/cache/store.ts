/**
 * Keeps objects and linked files on disk under the hash of all that went into them. An entry is written whole or not
 * at all and carries a checksum, so a damaged or unwritable cache costs time and nothing else.
 */
import { createHash, randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** Changes when entries of an earlier version of the builder must not be used. */
const FORMAT = "2";
const HASH_LENGTH = 64;
const DEFAULT_CAPACITY = 256 * 1024 * 1024;
/** Entries are spread over this many folders by the first digit of their key, and each is trimmed by itself. */
const SHARDS = 16;

export interface Artifact {
  bytes: Uint8Array;
  warnings: string[];
}

export function hashOf(...parts: (string | Uint8Array)[]): string {
  const hash = createHash("sha256").update(FORMAT);
  for (const part of parts) hash.update(`${Buffer.byteLength(part)}:`).update(part);
  return hash.digest("hex");
}

export class Store {
  private readonly folder: string;
  private readonly capacity: number;
  private readonly grown = new Set<string>();

  constructor(folder: string, capacity = DEFAULT_CAPACITY) {
    this.folder = folder;
    this.capacity = capacity;
  }

  get(key: string): Artifact | undefined {
    const path = join(this.folder, key[0], key);
    const entry = quietly(() => readFileSync(path));
    const body = entry?.subarray(HASH_LENGTH);
    if (!entry || !body || entry.toString("latin1", 0, HASH_LENGTH) !== hashOf(key, body)) return undefined;
    quietly(() => utimesSync(path, new Date(), new Date()));
    const split = body.indexOf("\n");
    return { warnings: JSON.parse(body.toString("utf8", 0, split)), bytes: new Uint8Array(body.subarray(split + 1)) };
  }

  put(key: string, { bytes, warnings }: Artifact): void {
    const shard = join(this.folder, key[0]);
    const body = Buffer.concat([Buffer.from(`${JSON.stringify(warnings)}\n`), bytes]);
    const partial = join(shard, `${randomUUID()}.partial`);
    quietly(() => {
      mkdirSync(shard, { recursive: true, mode: 0o700 });
      this.grown.add(shard);
      writeFileSync(partial, Buffer.concat([Buffer.from(hashOf(key, body)), body]));
      renameSync(partial, join(shard, key));
    });
  }

  /** Removes the entries that were used longest ago from the folders that have grown past their share. */
  trim(): void {
    for (const shard of this.grown) {
      const entries = (quietly(() => readdirSync(shard)) ?? []).flatMap((name) => {
        const status = quietly(() => statSync(join(shard, name)));
        return status ? [{ name, size: status.size, used: status.mtimeMs }] : [];
      });
      let room = this.capacity / SHARDS;
      for (const { name, size } of entries.sort((a, b) => b.used - a.used)) {
        room -= size;
        if (room < 0) quietly(() => rmSync(join(shard, name)));
      }
    }
    this.grown.clear();
  }
}

function quietly<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
