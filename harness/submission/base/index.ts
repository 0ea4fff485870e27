/** Loads the starter tree. Whatever is wrong with it is the set-up's fault, and never a student's. */
import { basename, resolve } from "node:path";
import { SetupError, SubmissionError } from "../../errors.ts";
import { packagePath } from "../../package-root.ts";
import type { SourceTree } from "../../source-tree.ts";
import { type Contents, readContents } from "../contents.ts";
import { layOver } from "../layer.ts";
import type { Entry } from "../upload/entry.ts";
import { withUpload } from "../upload/index.ts";

export interface Base {
  label: string;
  tree: SourceTree;
  notes: string[];
}

/** A URL, or git's short form `user@host:path`. */
export function isRemoteBase(base: string): boolean {
  return /^[a-z][a-z0-9+.-]*:\/\//i.test(base) || /^[\w.-]+@[\w.-]+:/.test(base);
}

/** Throws a `SetupError` if the base is unusable. */
export async function checkBase(base: string): Promise<void> {
  await loadBase(base);
}

export async function loadBase(base: string, _work?: Contents): Promise<Base> {
  try {
    const path = base === "practice" ? packagePath("kernel-patches", "base") : base;
    const tree = await withUpload(path, ({ entries }) => starterTree(entries));
    return { label: base === "practice" ? base : basename(resolve(base)), tree, notes: [] };
  } catch (error) {
    if (!(error instanceof SubmissionError || error instanceof SetupError)) throw error;
    throw new SetupError(`The base ${base} cannot be used. ${error.message}`, { cause: error });
  }
}

async function starterTree(entries: Entry[]): Promise<SourceTree> {
  const { sources } = await readContents(entries);
  const { tree, whole } = await layOver(new Map(), entries, { sources, patches: [] });
  if (whole) return tree;
  throw new SetupError("It is not a whole tree, with a Makefile, kernel/kernel.ld, user/init.c and user/sh.c.");
}
