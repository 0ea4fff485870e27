import type { SourceTree } from "../source-tree.ts";

export interface LoadOptions {
  /** The starter tree: a folder, an archive, a git URL with an optional `#revision`, or `practice`. */
  base?: string;
  /** A folder of earlier submissions. The one with this submission's students lies between the base and it. */
  earlier?: string;
  /** The name to grade the submission under, when it is not the path's last part. */
  name?: string;
  /** Its students, in place of the ids in its name. Empty when the name's numbers are a course site's own. */
  students?: string[];
}

export interface Submission {
  name: string;
  students: string[];
  /** The base, any earlier submission and the student's files, laid over each other. */
  tree: SourceTree;
  /** The starter tree alone. Absent for a whole tree that was given no base. */
  base?: { label: string; tree: SourceTree };
  /** Present for archives alone. */
  packing?: Packing;
  /** Whether the student sent a whole tree, rather than files that lean on the base. */
  wholeTree: boolean;
  /** Whether an earlier submission was laid under it. */
  layered: boolean;
  /** What was inferred or left out. */
  notes: string[];
}

/** How an archive was packed. Paths are as they stood in the archive. */
export interface Packing {
  /** With ASCII digits, and without what a browser or a course site added. */
  archiveName: string;
  /** Whether it holds a copy of the whole tree, or of most of it, rather than changed files alone. */
  copiesTree: boolean;
  buildProducts: string[];
  /** Files that are no part of a kernel: reports, editor settings. Archivers' own litter is not listed. */
  strayFiles: string[];
}
