/** Make's two kinds of pattern: `%` in rules and functions, and the shell's wildcards in file names. */

export function words(text: string): string[] {
  return text.split(/\s+/).filter(Boolean);
}

/** What `%` stands for, "" when a pattern without one is equal, and undefined when there is no match. */
export function stemOf(pattern: string, word: string): string | undefined {
  const at = pattern.indexOf("%");
  if (at < 0) return pattern === word ? "" : undefined;
  const tail = pattern.length - at - 1;
  const matches =
    word.length >= at + tail && word.startsWith(pattern.slice(0, at)) && word.endsWith(pattern.slice(at + 1));
  return matches ? word.slice(at, word.length - tail) : undefined;
}

export function withStem(pattern: string, stem: string): string {
  return pattern.replace("%", () => stem);
}

export function hasWildcard(name: string): boolean {
  return /[*?[]/.test(name);
}

/** Takes time in proportion to the product of the lengths, which a regular expression would not promise. */
export function matchesWildcard(pattern: string, path: string): boolean {
  const parts = pattern.match(/\[[^\]/]{1,64}\]|[\s\S]/g) ?? [];
  let part = 0;
  let index = 0;
  let star: { part: number; index: number } | undefined;
  while (index < path.length) {
    if (parts[part] === "*") {
      star = { part: ++part, index };
    } else if (part < parts.length && matchesCharacter(parts[part], path[index])) {
      part++;
      index++;
    } else if (star && path[star.index] !== "/") {
      part = star.part;
      index = ++star.index;
    } else {
      return false;
    }
  }
  return parts.slice(part).every((rest) => rest === "*");
}

function matchesCharacter(part: string, character: string): boolean {
  if (part === "?") return character !== "/";
  if (part.length === 1) return part === character;
  const negated = /^\[[!^]/.test(part);
  const ranges = part.slice(negated ? 2 : 1, -1).match(/[\s\S]-[\s\S]|[\s\S]/g) ?? [];
  return negated !== ranges.some((range) => range[0] <= character && character <= range[range.length - 1]);
}
