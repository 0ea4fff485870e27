/** Turns what the compiler and the linker print into errors and warnings that name only files of the tree. */
import { posix } from "node:path";
import type { SourceLocation } from "../result.ts";
import { insideTree } from "./paths.ts";
import { joinErrors, shorten, treeError } from "./problem.ts";
import { BuildError } from "./types.ts";

const MESSAGE = /^([^:]{1,300})(?::(\d+))?(?::(\d+))?: (fatal error|error|internal compiler error|warning): (.*)$/i;
const MISSING_FILE = /^(.*): No such file or directory$|^file not found: (.*)$|^can't open (.*) for reading/;
const MISSING_NAME =
  /^(?:'(\w+)' undeclared|unknown type name '(\w+)'|invalid use of undefined type '([\w ]+)')|has no member named '(\w+)'|^illegal operands `li a7,(SYS_\w+)'/;

export interface Diagnostic {
  /** The unit's own source, with no line, when the message is about a file that is not the tree's. */
  file: string;
  line?: number;
  column?: number;
  isError: boolean;
  text: string;
}

/** `isKnown` says whether a name is a file of the tree; a `#line` can claim any name. */
export function compilerDiagnostics(stderr: string, source: string, isKnown: (path: string) => boolean): Diagnostic[] {
  return stderr.split("\n").flatMap((printed): Diagnostic[] => {
    const [, written, line, column, severity, text] = MESSAGE.exec(printed.slice(0, 2000)) ?? [];
    if (!text) return [];
    const file = posix.normalize(written);
    const place =
      isKnown(file) && line ? { file, line: Number(line), column: Number(column) || undefined } : { file: source };
    return [{ ...place, isError: !/warning/i.test(severity), text: shorten(text) }];
  });
}

export function describe({ file, line, column, isError, text }: Diagnostic): string {
  return `${[file, line, column].filter(Boolean).join(":")}: ${isError ? "error" : "warning"}: ${text}`;
}

/** For a failed run that may have read any file, by means of `feature`. */
export function withoutText(feature: string): (diagnostic: Diagnostic) => Diagnostic {
  return (diagnostic) => ({ ...diagnostic, text: `(the message is withheld, since the file uses ${feature})` });
}

export function compileError(source: string, diagnostics: Diagnostic[]): BuildError {
  const errors = diagnostics.filter((diagnostic) => diagnostic.isError).map(asError);
  return errors.length > 0 ? joinErrors("", errors) : treeError(`${source}: the compiler failed and gave no reason.`);
}

function asError(diagnostic: Diagnostic): BuildError {
  const { file, line, column, text } = diagnostic;
  const missing = (MISSING_FILE.exec(text) ?? MISSING_NAME.exec(text))?.slice(1).filter(Boolean) ?? [];
  const locations = line ? [{ file, line, ...(column && { column }), label: text }] : [];
  return new BuildError({ message: describe(diagnostic), locations, missing });
}

/** Whether the compiler looked for a file outside the tree and found none. */
export function missesOutsideFile({ file, text, isError }: Diagnostic): boolean {
  const name = isError ? MISSING_FILE.exec(text)?.slice(1).find(Boolean) : undefined;
  return name !== undefined && (posix.isAbsolute(name) || !insideTree(posix.join(posix.dirname(file), name)));
}

export function linkError(output: string, stderr: string, isKnown: (path: string) => boolean): BuildError {
  const errors = stderr.split("\n").flatMap((printed) => {
    const text = printed
      .slice(0, 2000)
      .replace(/^[^\s:]*ld(\.bfd)?: ?/, "")
      .replace(/:?\(\.[\w.]+\+0x[\da-f]+\)/g, "")
      .replace(/(^|[\s:])(\.\/)+/g, "$1");
    if (!text || /in function `.*':$|warning: |more undefined references/.test(text)) return [];
    const [, file, line, label] = /^([^:]+):(\d+): (.*)/.exec(text) ?? [];
    const locations: SourceLocation[] =
      file && isKnown(file) ? [{ file, line: Number(line), label: shorten(label) }] : [];
    const missing = /undefined reference to `([^']+)'/.exec(text)?.slice(1) ?? [];
    return [new BuildError({ message: shorten(text), locations, missing })];
  });
  return errors.length > 0 ? joinErrors("", errors) : treeError(`${output}: the tool failed and gave no reason.`);
}

/** The compiler's errors if there are any, else all that the linker and make itself said. */
export function makeError(stderr: string, isKnown: (path: string) => boolean): BuildError {
  const errors = compilerDiagnostics(stderr, "", isKnown).filter(({ file, isError }) => file && isError);
  if (errors.length > 0) return compileError("make", errors);
  const lines = stderr.split("\n").filter((line) => !/: (In function|note:)|not remade|\] Error \d+$/.test(line));
  return linkError("make", lines.join("\n"), isKnown);
}
