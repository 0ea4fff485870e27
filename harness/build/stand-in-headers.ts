/**
 * Editors add `#include <stdio.h>` and its like unasked. That builds where the student's compiler came with a C library,
 * though nothing of that library is ever linked. Where ours has no such header, one that gives `NULL` and `size_t`
 * stands in, with a warning.
 */
import type { SourceTree } from "../source-tree.ts";

const FOLDER = ".stand-ins";
const NAMES = "assert ctype errno fcntl malloc math memory signal stdio stdlib string strings sys/types time unistd";

/** Searched after every other folder. */
export const STAND_IN_FLAG = `-idirafter${FOLDER}`;

const HEADERS = NAMES.split(" ").map((name): [string, Uint8Array] => [
  `${FOLDER}/${name}.h`,
  Buffer.from(`#warning xv6 has no C library, so ${name}.h was read as empty\n#include <stddef.h>\n`),
]);

export function withStandInHeaders(tree: SourceTree): SourceTree {
  return new Map([...tree, ...HEADERS]);
}
