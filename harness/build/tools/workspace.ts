/**
 * A build's scratch folder, made only when a tool has to run. Sources and objects are kept apart, so that the linker
 * never sees a file of the submission's.
 */
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onExit } from "signal-exit";
import { insideTree } from "../paths.ts";
import { treeError } from "../problem.ts";

/** GCC loads a precompiled header straight into its memory, and prefers it to the header itself. */
const PRECOMPILED_HEADER = /\.gch(\/|$)/i;
const NAME_CLASHES = ["EEXIST", "ENOTDIR", "EISDIR", "ENAMETOOLONG", "ERR_INVALID_ARG_VALUE"];

export class Workspace {
  private root?: string;
  private forget?: () => void;
  private count = 0;

  /** A new folder that holds these files. */
  folderWith(files: Iterable<[string, Uint8Array | string]>): string {
    if (!this.root) {
      this.root = realpathSync(mkdtempSync(join(tmpdir(), "autograde-build-")));
      this.forget = onExit(this.remove);
    }
    const folder = join(this.root, String(this.count++));
    mkdirSync(folder);
    for (const [path, contents] of files) if (!PRECOMPILED_HEADER.test(path)) writeInside(folder, path, contents);
    return folder;
  }

  readonly remove = (): void => {
    this.forget?.();
    if (this.root) rmSync(this.root, { recursive: true, force: true });
  };
}

export function writeInside(folder: string, path: string, contents: Uint8Array | string): void {
  if (insideTree(path) !== path) throw treeError(`${path} is outside the tree.`);
  try {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents);
  } catch (error) {
    if (!NAME_CLASHES.includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    throw treeError(`${path} cannot be a file's name: it is too long, or a folder has the same name.`);
  }
}
