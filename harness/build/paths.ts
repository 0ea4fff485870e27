/** Decides which names stay inside a tree, and which of those are safe to hand to a tool. */
import { posix } from "node:path";

/** The name without `.` and `..`, or undefined when it is absolute or climbs out of the tree on the way. */
export function insideTree(path: string): string | undefined {
  const plain = posix.normalize(path);
  if (posix.isAbsolute(plain) || plain === ".." || plain.startsWith("../")) return undefined;
  return plain.endsWith("/") ? plain.slice(0, -1) : plain;
}

/** As `insideTree`, for an argument: a tool reads `-x` as a flag, `@x` as a file of flags and `=x` as a system path. */
export function argumentPath(path: string): string | undefined {
  const plain = insideTree(path);
  const parts = plain?.split("/") ?? [];
  return parts.every((part) => /^[\p{L}\p{N}_.][\p{L}\p{M}\p{N}_.+-]{0,200}$/u.test(part)) ? plain : undefined;
}

/** The name under which mkfs stores a file. */
export function nameOnDisk(path: string): string {
  return posix.basename(path).replace(/^_/, "");
}
