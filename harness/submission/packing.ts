/** Describes how an upload was packed, for the rubric that judges that. */
import type { SourceTree } from "../source-tree.ts";
import type { Contents } from "./contents.ts";
import { kindOf, summaryPath } from "./kinds.ts";
import type { Layer } from "./layer.ts";
import { ownName } from "./names.ts";
import { nameOf, stemOf } from "./paths.ts";
import type { Packing } from "./types.ts";
import type { Upload } from "./upload/index.ts";

export function describePacking(upload: Upload, { sources }: Contents, layer: Layer, base?: SourceTree): Packing {
  const used = new Set([...layer.origins.values(), ...layer.absorbed]);
  const unused = upload.entries.map(({ path }) => path).filter((path) => !used.has(path));
  const scripts = new Set([...layer.tree.keys()].filter((path) => path.endsWith(".pl")).map(stemOf));
  const isProduct = (path: string): boolean =>
    kindOf(path) === "product" || (/\.s$/i.test(path) && scripts.has(stemOf(path)));
  const summary = (paths: string[]): string[] => [...new Set(paths.map(summaryPath))];
  return {
    archiveName: ownName(upload.name),
    copiesTree: base ? copiesMostOf(base, sources) : layer.whole,
    buildProducts: summary(unused.filter(isProduct)),
    strayFiles: summary(unused.filter((path) => !isProduct(path))),
  };
}

/** Over half of the base's sources are there, and over a quarter of them are there unchanged. */
function copiesMostOf(base: SourceTree, sources: Contents["sources"]): boolean {
  const names = new Set(sources.map(({ path }) => nameOf(path).toLowerCase()));
  const texts = new Set(sources.map(({ text }) => text));
  const own = [...base].filter(([path]) => kindOf(path) === "source");
  const sent = own.filter(([path]) => names.has(nameOf(path).toLowerCase()));
  const unchanged = sent.filter(([, bytes]) => texts.has(new TextDecoder().decode(bytes)));
  return sent.length > own.length / 2 && unchanged.length > own.length / 4;
}
