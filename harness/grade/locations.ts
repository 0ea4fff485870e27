/** A backtrace often ends in the starter's own code, such as `walk`. The place to look is the student's line above it. */
import type { SourceLocation } from "../result.ts";
import { readText } from "../source-tree.ts";
import type { Submission } from "../submission/types.ts";

/** In the same order, but with the lines that the base's file does not have first. */
export function ownLinesFirst(locations: readonly SourceLocation[], { tree, base }: Submission): SourceLocation[] {
  const isOwn = ({ file, line }: SourceLocation): boolean => {
    const text = readText(tree, file)?.split("\n")[line - 1]?.trim();
    return base !== undefined && text !== undefined && !readText(base.tree, file)?.includes(text);
  };
  const own = locations.filter(isOwn);
  return [...own, ...locations.filter((location) => !own.includes(location))];
}
