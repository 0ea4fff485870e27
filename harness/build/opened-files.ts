/** Reads from the compiler's and the assembler's own reports which files they opened. */
import { posix } from "node:path";

/** Stands for a folder that may be read. No real path has this character. */
const OWN = "/\0";

/** With these, the assembler can open a file whose name, and even whose directive, is spelled nowhere. */
const INDIRECT_DIRECTIVE = /\.(include|macro|irepc?|irpc?|mri)\b/i;
const EMBED = /(#|%:|\?\?=|\*\/)\s{0,999}embed\b/;

/**
 * From what `-H` printed and from dependency files, leaving out what is in `ownFolders`. A name with a blank in it
 * comes out of a dependency file in pieces, each of which a caller must find harmless.
 */
export function openedFiles(stderr: string, dependencyFiles: string[], ownFolders: string[]): string[] {
  // A dependency file escapes some characters of a name, and the two tools differ on which.
  const spellings = ownFolders.flatMap((folder) => [
    folder,
    ...[/ /g, /[ #]/g].map((escaped) => folder.replace(escaped, "\\$&").replaceAll("$", "$$$$")),
  ]);
  const hideOwn = (text: string): string =>
    spellings.reduce((rest, folder) => rest.replaceAll(`${folder}/`, `${OWN}/`), text);
  // There is a dot for each level of nesting, and a false line marker can bring that down to none.
  const headers = [...hideOwn(stderr).matchAll(/^\.*[!x]? ([^\n]*)/gm)].map((match) => match[1]);
  const listed = dependencyFiles.flatMap((text) =>
    hideOwn(text)
      .replace(/^[^:]*:/, "")
      .split(/\\?[ \t\n]/),
  );
  return [...headers, ...listed]
    .filter(Boolean)
    .map(posix.normalize)
    .filter((path) => !path.startsWith(`${OWN}/`));
}

/** Whether a failed run of the assembler, which lists nothing, can have read a file and quoted it. */
export function assemblyMayQuoteFiles(assembly: string): boolean {
  return INDIRECT_DIRECTIVE.test(assembly);
}

/** The same for the compiler: `-H` does not list what `#embed` reads. */
export function sourceMayQuoteFiles(source: string): boolean {
  return EMBED.test(source.replace(/(\\|\?\?\/)[ \t\r]{0,999}\n/g, ""));
}
