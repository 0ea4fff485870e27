/** Finds the folder of a file that came without one: by the base's file of that name, the Makefile, or its content. */
import { SubmissionError } from "../../errors.ts";
import type { TextFile } from "../contents.ts";
import { isMakefile } from "../kinds.ts";
import { withoutCopyMarks } from "../names.ts";
import { confine, folderOf, groupBy, joinPath, nameOf } from "../paths.ts";
import { listOf } from "../wording.ts";
import { keptShare, linesOf } from "./likeness.ts";
import { type Include, includesOf, type Mentions, type Texts } from "./mentions.ts";
import { isMainMakefile } from "./roots.ts";

/** A file that keeps this much of the base's file of the same name is a version of it. */
const SAME_FILE = 0.5;

export class LoosePlacer {
  readonly #under: Texts;
  readonly #sent: Set<string>;
  readonly #lines = new Map<string, Set<string>>();
  readonly #byName: Map<string, string[]>;

  constructor(under: Texts, sent: readonly TextFile[]) {
    this.#sent = new Set(sent.map(({ path }) => nameOf(path)));
    this.#under = under;
    this.#byName = groupBy(under.keys(), (path) => nameOf(path).toLowerCase());
  }

  /** Undefined when nothing in the tree has a use for the file. */
  place(file: TextFile, mentions: Mentions): string | undefined {
    if (isMainMakefile(file)) return "Makefile";
    const name = this.#ownName(nameOf(file.path), mentions);
    const original = this.originalOf(file, mentions);
    if (original !== undefined || isMakefile(name)) return original;

    const named = [...this.#namesakes(name), ...mentions.built(name).filter((path) => path.includes("/"))];
    const folders = [...new Set(named.map((path) => folderOf(confine(path).path)))];
    const side = sideOf(name, file.text);
    // A new program may bear the name of one of the kernel's files.
    if (side && (folders.length !== 1 || side === "user")) return joinPath(side, name);
    const choices = folders.length > 0 ? folders : includedFrom(name, mentions);
    if (choices.length < 2) return choices.length === 0 ? undefined : joinPath(choices[0], name);
    throw new SubmissionError(
      `${file.path} came without its folder, and could be ${listOf(choices.map((folder) => joinPath(folder, name))).replace(" and ", " or ")}. ` +
        "Pack the files in their folders.",
    );
  }

  /** The file of the same name that this one is a version of, if there is one. */
  originalOf(file: TextFile, mentions: Mentions): string | undefined {
    const lines = linesOf(file.text);
    const [best, next] = this.#namesakes(this.#ownName(nameOf(file.path), mentions))
      .map((path) => ({ path, kept: keptShare(this.#linesAt(path), lines) }))
      .sort((a, b) => b.kept - a.kept);
    return best && best.kept >= SAME_FILE && best.kept > (next?.kept ?? 0) ? best.path : undefined;
  }

  #linesAt(path: string): Set<string> {
    const lines = this.#lines.get(path) ?? linesOf(this.#under.get(path) ?? "");
    this.#lines.set(path, lines);
    return lines;
  }

  #namesakes(name: string): string[] {
    return this.#byName.get(name.toLowerCase()) ?? [];
  }

  /** Two files of one name cannot share a folder, so one becomes `printf (1).c` or `user_printf.c`. */
  #ownName(written: string, mentions: Mentions): string {
    const name = written.replace(/\.txt$/i, "");
    const unmarked = withoutCopyMarks(name).replace(/^(kernel|user)[-_. ](?=.+\.)|[-_. (]+(kernel|user)\)?(?=\.)/i, "");
    const isKnown = (name: string): boolean =>
      this.#byName.has(name.toLowerCase()) || mentions.spellings(name).length > 0;
    // Canvas turns a name that it has seen before into `vm-1.c`. Beside `test.c`, `test-2.c` is a program of its own.
    const unnumbered = name.replace(/-\d{1,2}(?=\.\w+$)/, "");
    return [name, unmarked, ...(this.#sent.has(unnumbered) ? [] : [unnumbered])].find(isKnown) ?? name;
  }
}

/** Kernel code includes its neighbours by bare name; a program includes the user library's header. */
function sideOf(name: string, text: string): "kernel" | "user" | undefined {
  if (!/\.c$/i.test(name)) return undefined;
  const includes = includesOf(text);
  if (includes.some((path) => nameOf(path) === "user.h")) return "user";
  return includes.some((path) => ["defs.h", "spinlock.h", "proc.h"].includes(path)) ? "kernel" : undefined;
}

/** The folder that the `#include` lines spell out, or else one in which they would all find the file. */
function includedFrom(name: string, mentions: Mentions): string[] {
  const includes = mentions.included(name);
  const folderFor = ({ written, by }: Include): string =>
    folderOf(
      confine(written.startsWith(".") || !written.includes("/") ? joinPath(folderOf(by), written) : written).path,
    );
  const spelledOut = includes.filter(({ written }) => written.includes("/"));
  const folders = [...new Set((spelledOut.length > 0 ? spelledOut : includes).map(folderFor))];
  // The top of the tree is searched from everywhere.
  return spelledOut.length === 0 && folders.length > 1 ? [""] : folders;
}
