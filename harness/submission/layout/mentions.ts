/** Which files a tree's Makefiles and `#include` lines name. This only looks at words; the builder does the real reading. */
import { isMakefile } from "../kinds.ts";
import { confine, folderOf, groupBy, joinPath, nameOf } from "../paths.ts";

export type Texts = ReadonlyMap<string, string>;

export interface Include {
  written: string;
  by: string;
}

const INCLUDE = /^[ \t]*(?:#[ \t]*include|\.incbin|\.include)[ \t]*["<]([^">\n]{1,200})[">]/gm;
const SHORTHAND = /^(\w{1,40})[ \t]*[:?]?=[ \t]*([\w/-]{1,40})[ \t]*$/gm;
const WORD = /[\p{L}\p{N}_./*+-]{1,200}/gu;
/** These bound the work for a tree that is made to be slow. A real one has a few hundred of each. */
const MAX_MAKEFILE_LENGTH = 256 * 1024;
const MAX_INCLUDES_IN_A_FILE = 100;
const MAX_MENTIONS_OF_A_NAME = 100;

export function includesOf(text: string): string[] {
  const written = new Set<string>();
  for (const [, path] of text.matchAll(INCLUDE)) if (written.add(path).size === MAX_INCLUDES_IN_A_FILE) break;
  return [...written];
}

/** The words of a Makefile, with shorthands such as `$K/` spelled out. */
export function makefileWords(makefile: string): string[] {
  const text = makefile.slice(0, MAX_MAKEFILE_LENGTH).replace(/#.*/g, "");
  const shorthands = new Map([...text.matchAll(SHORTHAND)].map(([, name, value]) => [name, value]));
  const spelled = text.replace(
    /\$(?:(\w)|[({](\w{1,40})[)}])(?=\/)/g,
    (_all, short, long) => shorthands.get(short ?? long) ?? "",
  );
  return [...new Set(spelled.match(WORD)?.map((word) => word.replace(/^\.\//, "")))];
}

/** The source files that a word of a Makefile may stand for: `user/_cat` and `user/cat.o` for `user/cat.c`. */
export function sourcesFor(word: string): string[] {
  const stem = word.endsWith(".o") ? word.slice(0, -2) : word.replace(/(^|\/)_(?=[^/.]+$)/, "$1");
  return stem === word ? [word] : ["c", "S", "cc", "cpp", "cxx"].map((extension) => `${stem}.${extension}`);
}

export class Mentions {
  readonly #paths: Set<string>;
  readonly #built: Map<string, string[]>;
  readonly #included: Map<string, Include[]>;
  readonly #folders: Set<string>;

  constructor(texts: Texts) {
    const makefiles = [...texts].filter(([path]) => isMakefile(path) || path.endsWith(".mk"));
    const words = makefileWords(makefiles.map(([, text]) => text).join("\n"));
    const includes = [...texts].flatMap(([by, text]) => includesOf(text).map((written) => ({ written, by })));
    this.#paths = new Set(words.flatMap(sourcesFor));
    this.#built = groupBy(this.#paths, key);
    this.#included = groupBy(includes, ({ written }) => key(written));
    const paths = [...words.map((word) => word.replace(/^-I(.*)/, "$1/")), ...includes.map(({ written }) => written)];
    // A folder may also stand alone, as in `-I include` or `$(MAKE) -C tools`.
    this.#folders = new Set([...words, ...paths.flatMap((path) => path.split("/").slice(0, -1))]);
  }

  builds(path: string): boolean {
    return this.#paths.has(path);
  }

  /** Whether a Makefile names this very path, or an `#include` may lead to it. */
  uses(path: string): boolean {
    const leadsThere = ({ written, by }: Include): boolean =>
      [written, joinPath(folderOf(by), written)].some((tried) => confine(tried).path === path);
    return this.builds(path) || this.included(nameOf(path)).some(leadsThere);
  }

  /** The paths under which a Makefile names a file of this name, in any letter case. */
  built(name: string): string[] {
    return this.#built.get(key(name))?.slice(0, MAX_MENTIONS_OF_A_NAME) ?? [];
  }

  included(name: string): Include[] {
    return this.#included.get(key(name))?.slice(0, MAX_MENTIONS_OF_A_NAME) ?? [];
  }

  /** Each way in which the name is spelled. */
  spellings(name: string): string[] {
    return [...new Set([...this.built(name), ...this.included(name).map(({ written }) => written)].map(nameOf))];
  }

  hasFolder(name: string): boolean {
    return this.#folders.has(name);
  }
}

function key(path: string): string {
  return nameOf(path).toLowerCase();
}
