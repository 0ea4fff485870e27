/**
 * A kernel's files, held in memory. Keys are relative paths with forward slashes and no `..`; there are no links.
 * Text files are UTF-8 with LF line ends and no byte-order mark.
 */
export type SourceTree = ReadonlyMap<string, Uint8Array>;

export function readText(tree: SourceTree, path: string): string | undefined {
  const bytes = tree.get(path);
  return bytes && new TextDecoder().decode(bytes);
}
