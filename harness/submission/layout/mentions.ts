/** Which files a tree's Makefiles and `#include` lines name. This only looks at words; the builder does the real reading. */
import { isMakefile } from "../kinds.ts";
import { groupBy, nameOf } from "../paths.ts";

export type Texts = ReadonlyMap<string, string>;

const INCLUDE = /^[ \t]*(?:#[ \t]*include|\.incbin|\.include)[ \t]*["<]([^">\n]{1,200})[">]/gm;
const SHORTHAND = /^(\w{1,40})[ \t]*[:?]?=[ \t]*([\w-]{1,40})[ \t]*$/gm;

export function includesOf(text: string): string[] {
  return [...text.matchAll(INCLUDE)].map((match) => match[1]);
}

/** The words of a Makefile, with shorthands such as `$K/` spelled out. */
export function makefileWords(makefile: string): string[] {
  const text = makefile.replace(/#.*/g, "");
  const shorthands = new Map([...text.matchAll(SHORTHAND)].map(([, name, value]) => [name, value]));
  const spelled = text.replace(
    /\$(?:(\w)|[({](\w{1,40})[)}])(?=\/)/g,
    (_all, short, long) => shorthands.get(short ?? long) ?? "",
  );
  return [...new Set(spelled.match(/[\p{L}\p{N}_./*+-]+/gu))];
}

/** The source files that a word of a Makefile may stand for: `user/_cat` and `user/cat.o` for `user/cat.c`. */
export function sourcesFor(word: string): string[] {
  const stem = /\.o$/.test(word)
    ? word.slice(0, -2)
    : /(^|\/)_[^/.]+$/.test(word) && word.replace(/(^|\/)_(?=[^/]*$)/, "$1");
  return stem ? [`${stem}.c`, `${stem}.S`] : [word];
}

export class Mentions {
  /** Paths as written, by their last part in lower case. */
  readonly #built: Map<string, string[]>;
  readonly #included: Map<string, { written: string; by: string }[]>;
  readonly #folders: Set<string>;

  constructor(texts: Texts) {
    const makefiles = [...texts].filter(([path]) => isMakefile(path) || path.endsWith(".mk"));
    const words = makefileWords(makefiles.map(([, text]) => text).join("\n"));
    this.#built = groupBy(words.flatMap(sourcesFor), key);
    const includes = [...texts].flatMap(([by, text]) =>
      [...new Set(includesOf(text))].map((written) => ({ written, by })),
    );
    this.#included = groupBy(includes, ({ written }) => key(written));
    const paths = [...words, ...includes.map(({ written }) => written)];
    this.#folders = new Set(
      paths.flatMap((path) =>
        path
          .replace(/^-I/, "")
          .split("/")
          .slice(0, path.startsWith("-I") ? undefined : -1),
      ),
    );
  }

  /** The paths under which a Makefile names a file of this name, in any letter case. */
  built(name: string): string[] {
    return this.#built.get(key(name)) ?? [];
  }

  included(name: string): { written: string; by: string }[] {
    return this.#included.get(key(name)) ?? [];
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
