/**
 * Says, before the compiler runs, which files an object may depend on: for each name that a source includes, every
 * file of that name in any folder, and so on through those. A cache key covers all of them, so a header that shadows
 * another changes the key. An object for which the compiler read any other file of the tree is not kept.
 */
import { posix } from "node:path";
import type { SourceTree } from "../../source-tree.ts";
import { hashOf } from "./store.ts";

const INCLUDED_NAME = /(?:include|include_next|incbin|embed)[\s(\\]{0,80}["<]([^"<>\n\\]{1,300})/g;

interface Scanned {
  hash: string;
  names: string[];
}

export class Inputs {
  private readonly tree: SourceTree;
  private readonly byName = new Map<string, string[]>();
  private readonly scanned = new Map<string, Scanned>();

  constructor(tree: SourceTree) {
    this.tree = tree;
    for (const path of tree.keys()) this.byName.get(nameOf(path))?.push(path) ?? this.byName.set(nameOf(path), [path]);
  }

  /** The files with their hashes, sorted, for a source and for the headers that its flags include. */
  of(source: Uint8Array, forced: string[]): Map<string, string> {
    const files: [string, string][] = [];
    const names = new Set([...scan(source).names, ...forced.map(nameOf)]);
    for (const name of names) {
      for (const path of this.byName.get(name) ?? []) {
        const scanned = this.scanned.get(path) ?? scan(this.tree.get(path) as Uint8Array);
        this.scanned.set(path, scanned);
        files.push([path, scanned.hash]);
        for (const next of scanned.names) names.add(next);
      }
    }
    return new Map(files.sort(([a], [b]) => (a < b ? -1 : 1)));
  }
}

/** In lower case, since the host's file system may not tell cases apart. */
function nameOf(path: string): string {
  return posix.basename(path).toLowerCase();
}

function scan(bytes: Uint8Array): Scanned {
  const names = [...new TextDecoder().decode(bytes).matchAll(INCLUDED_NAME)].map((match) => nameOf(match[1]));
  return { hash: hashOf(bytes), names };
}
