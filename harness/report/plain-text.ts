/**
 * Keeps text from a submission or its kernel as text. `printable` and `oneLine` go on each string before it is laid
 * out; `defuseCommands` goes on the finished output, since only then is it known where lines begin.
 */

/**
 * Controls, invisible formatting (bidirectional overrides among it), line separators, lone surrogates and
 * noncharacters. Tab and newline stay, and so do the two joiners, which Persian spelling needs.
 */
const UNPRINTABLE = /(?![\t\n\u200c\u200d])[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}\p{Noncharacter_Code_Point}]/gu;

/** GitHub's runner compares by culture, and so may not see these characters inside a command's marker. */
const UNSEEN = String.raw`[\p{Default_Ignorable_Code_Point}\p{M}]*`;
const LINE_COMMAND = new RegExp(String.raw`^((?:[^\S\n]|\p{Default_Ignorable_Code_Point})*:)(?=${UNSEEN}:)`, "gmu");
/** `##[`, and the `##name[` of Azure Pipelines and TeamCity. */
const INLINE_COMMAND = new RegExp(String.raw`(#${UNSEEN}#${UNSEEN}(?:vso|teamcity)?)\[`, "giu");

/** Spells out each character that could act on a terminal or reorder text, as `\x1b` or `\u202e`. */
export function printable(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(UNPRINTABLE, spellOut);
}

/** As `printable`, with line breaks and tabs turned into spaces. */
export function oneLine(text: string): string {
  return printable(text).replace(/[\t\n]+/g, " ");
}

/** Puts a space inside each marker that a CI runner would obey: `::` first on a line, and `##[` anywhere. */
export function defuseCommands(output: string): string {
  return output.replace(LINE_COMMAND, "$1 ").replace(INLINE_COMMAND, "$1 [");
}

/** JSON that parses back to `value` exactly, with all that a terminal or a CI runner would act on as `\u` escapes. */
export function inertJson(value: unknown): string {
  const json = JSON.stringify(value, null, 2)
    .replace(UNPRINTABLE, jsonEscape)
    .replace(INLINE_COMMAND, `$1${jsonEscape("[")}`);
  return `${json}\n`;
}

/** At most `length` UTF-16 units, ending in "..." when something was cut. Never splits a surrogate pair. */
export function shorten(text: string, length: number): string {
  return text.length <= length ? text : `${text.slice(0, length - "...".length).replace(/\p{Cs}$/u, "")}...`;
}

function spellOut(character: string): string {
  const hex = (character.codePointAt(0) as number).toString(16);
  if (hex.length <= 2) return `\\x${hex.padStart(2, "0")}`;
  return hex.length <= 4 ? `\\u${hex.padStart(4, "0")}` : `\\u{${hex}}`;
}

function jsonEscape(character: string): string {
  return character
    .split("")
    .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)
    .join("");
}
