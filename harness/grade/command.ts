/** Command lines for a person to paste. */
import type { GradeOptions } from "./options.ts";

/** For a POSIX shell. */
export function quote(word: string): string {
  return /^[\w@%+:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

/** What grades this submission again, for a caller of `grade` that gives no `command`. */
export function defaultCommand(path: string, options: GradeOptions): string {
  const flags = (["base", "earlier", "assignment", "build"] as const).flatMap((name) => {
    const value = options[name];
    return value ? [`--${name}`, value] : [];
  });
  return ["autograde", "grade", path, ...flags].map(quote).join(" ");
}
