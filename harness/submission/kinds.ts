/** Tells from a file's path what it is to a kernel's build. */
import { nameOf } from "./paths.ts";

/** `litter` is what archivers and file managers add unasked. `aside` is never part of a build; `other` may be. */
export type Kind = "litter" | "product" | "aside" | "archive" | "patch" | "source" | "other";

const LITTER = /(^|\/)(__MACOSX(\/|$)|\._[^/]*$|(\.DS_Store|Thumbs\.db|desktop\.ini)$)|Zone\.Identifier$/i;
const PRODUCT_FOLDER = /^(cmake-build-.*|CMakeFiles)$/i;
const TOOL_FOLDER = /^(\.(git|hg|svn|idea|vs|vscode|cache|history|github|venv)|node_modules|__pycache__)$/i;
const PRODUCT = /^(_[^.]+|.+\.(o|d|a|asm|sym|img|img\.bk|elf|gch)|kernel|mkfs(\.exe)?|initcode(\.out)?|a\.out)$/i;
const ARCHIVE = /\.(zip|tar|tgz|tbz2?|txz|rar|7z|tar\.(gz|bz2|xz|zst))$/i;
const PATCH = /\.(patch|diff|mbox)(\.txt)?$/i;
const SOURCE = /\.(c|h|s|ld|pl|mk|inc|cc|cpp|cxx|hh|hpp)(\.txt)?$/i;
const MAKEFILE = /^(gnu)?makefile( ?\(\d{1,3}\)|-\d{1,2})?(\.txt)?$/i;

export function kindOf(path: string): Kind {
  if (LITTER.test(path)) return "litter";
  const folders = path.split("/").slice(0, -1);
  if (folders.some((folder) => TOOL_FOLDER.test(folder))) return "aside";
  const name = nameOf(path);
  if (PRODUCT.test(name) || folders.some((folder) => PRODUCT_FOLDER.test(folder))) return "product";
  if (name.startsWith(".")) return "aside";
  if (ARCHIVE.test(name)) return "archive";
  if (PATCH.test(name)) return "patch";
  return SOURCE.test(name) || MAKEFILE.test(name) ? "source" : "other";
}

/** Whether a folder of this name belongs to a tool, so that nothing in it needs listing. */
export function isToolFolder(name: string): boolean {
  return TOOL_FOLDER.test(name) || PRODUCT_FOLDER.test(name);
}

/** The path, or the tool's folder that holds it, so that a list names `.git/` once. */
export function summaryPath(path: string): string {
  const parts = path.split("/");
  const index = parts.slice(0, -1).findIndex(isToolFolder);
  return index < 0 ? path : `${parts.slice(0, index + 1).join("/")}/`;
}

export function isMakefile(path: string): boolean {
  return MAKEFILE.test(nameOf(path));
}

export function withoutArchiveExtension(name: string): string {
  return name.replace(ARCHIVE, "");
}

export function isArchiveName(name: string): boolean {
  return ARCHIVE.test(name);
}
