/** Works out where in the tree each source file of an upload belongs. */
import type { TextFile } from "../contents.ts";
import { isMakefile } from "../kinds.ts";
import { withoutCopyMarks } from "../names.ts";
import { below, folderOf, foldersAbove, groupBy, joinPath, nameOf } from "../paths.ts";
import { listOf, noteOn } from "../wording.ts";
import { LoosePlacer } from "./loose.ts";
import { Mentions, type Texts } from "./mentions.ts";
import { type Claim, settleClaims } from "./rivals.ts";
import { isMainMakefile, splitAtTop, topFolders, wholeRoots } from "./roots.ts";

export interface Layout {
  /** By path in the tree. */
  files: Map<string, TextFile>;
  /** Files whose place another took. */
  spares: TextFile[];
  /** The upload's folders that stand for the top of the tree. */
  roots: string[];
  whole: boolean;
  notes: string[];
}

/** `under` holds the files that these will be laid over. */
export function layOut(sources: readonly TextFile[], under: Texts): Layout {
  const wholes = wholeRoots(sources);
  const byFolder = claimByFolder(sources, wholes, under);
  const { rooted, loose } =
    wholes.size === 0 && isBag(byFolder.rooted, under) ? { rooted: [], loose: [...sources] } : byFolder;
  const placed = respell([...rooted, ...claimLoose(loose, rooted, under)], under);
  const claims = settleClaims(placed, under);

  const files = new Map(claims.map(({ target, file }) => [target, file]));
  const roots = [...new Set(claims.flatMap(({ root }) => root ?? []))];
  const spares = placed.filter(({ target, file }) => files.get(target) !== file).map(({ file }) => file);
  return { files, spares, roots, whole: wholes.size > 0, notes: describe(claims, placed, roots) };
}

function claimByFolder(
  sources: readonly TextFile[],
  wholes: ReadonlySet<string>,
  under: Texts,
): { rooted: Claim[]; loose: TextFile[] } {
  const tops = topFolders(under);
  const makefiles = sources.filter(isMainMakefile);
  const makefileFolders = new Set(makefiles.map(({ path }) => folderOf(path)));
  const mentions = new Mentions(new Map([...under, ...sources.map(({ path, text }) => [path, text] as const)]));
  const isTreeFolder = (name: string): boolean => tops.has(name.toLowerCase()) || mentions.hasFolder(name);
  const rooted: Claim[] = [];
  const rest: TextFile[] = [];
  for (const file of sources) {
    const root = foldersAbove(file.path).find((folder) => wholes.has(folder));
    const split = splitAtTop(file.path, tops, makefileFolders);
    if (root !== undefined) {
      // A whole tree is taken as it stands, without the folders that its build knows nothing of.
      const [top, ...inner] = (below(root, file.path) ?? "").split("/");
      const target = inner.length === 0 ? top : joinPath(tops.get(top.toLowerCase()) ?? top, ...inner);
      if (inner.length === 0 || isTreeFolder(top)) rooted.push({ file, target, root });
    } else if (split) rooted.push({ file, target: split.rest, root: split.root });
    else rest.push(file);
  }

  const roots = new Set(rooted.flatMap(({ root }) => root ?? []));
  const loose = rest.filter((file) => {
    const root = foldersAbove(file.path).find((folder) => {
      const [top, inner] = roots.has(folder) ? (below(folder, file.path) ?? "").split("/") : [];
      return top !== undefined && (inner === undefined ? isMainMakefile(file) : isTreeFolder(top));
    });
    if (root !== undefined) rooted.push({ file, target: below(root, file.path) ?? "", root });
    return root === undefined;
  });
  return { rooted, loose };
}

/** The Makefile goes first, then C files, then headers: each tells where the next belong. */
function claimLoose(loose: TextFile[], rooted: Claim[], under: Texts): Claim[] {
  const placer = new LoosePlacer(under, loose);
  const claims: Claim[] = [];
  const isHeader = ({ path }: TextFile): boolean => /\.(h|inc)(\.txt)?$/i.test(path);
  let waiting = loose;
  for (const isDue of [isMainMakefile, (file: TextFile) => !isHeader(file), isHeader, isHeader, isHeader]) {
    if (!waiting.some(isDue)) continue;
    const mentions = mentionsWith([...claims, ...rooted], under);
    waiting = waiting.filter((file) => {
      const target = isDue(file) ? placer.place(file, mentions) : undefined;
      if (target !== undefined) claims.push({ file, target });
      return target === undefined;
    });
  }
  return claims;
}

/**
 * Whether one of the tree's folders was used as a bag for everything: it is the only one, and holds a file that the
 * build has no use for there, but has elsewhere. Beside a second folder, such a file is more likely a forgotten copy.
 */
function isBag(rooted: Claim[], under: Texts): boolean {
  const inFolder = rooted.filter(({ target }) => target.includes("/"));
  if (new Set(inFolder.map(({ target }) => folderOf(target))).size !== 1) return false;
  const mentions = mentionsWith(rooted, under);
  const placer = new LoosePlacer(
    under,
    inFolder.map(({ file }) => file),
  );
  return inFolder.some(({ file, target }) => {
    const better = under.has(target) || mentions.uses(target) ? undefined : placer.originalOf(file, mentions);
    return better !== undefined && folderOf(better) !== folderOf(target);
  });
}

/** Gives each file the name that the build asks for: without a browser's mark, and in its letter case. */
function respell(claims: Claim[], under: Texts): Claim[] {
  const mentions = mentionsWith(claims, under);
  const known = groupBy(under.keys(), (path) => path.toLowerCase());
  const taken = new Set(claims.map(({ target }) => target));
  return claims.map((claim) => {
    const written = claim.target.replace(/\.txt$/i, "");
    const bare = mentions.uses(written) ? written : withoutCopyMarks(written);
    const spellings = mentions.spellings(bare);
    let target = bare;
    if (isMakefile(bare) && !bare.includes("/")) target = "Makefile";
    else if (!under.has(bare) && !spellings.includes(nameOf(bare))) {
      const name = spellings[0] ?? nameOf(bare).replace(/\.[CH]$/, (extension) => extension.toLowerCase());
      target = known.get(bare.toLowerCase())?.[0] ?? joinPath(folderOf(bare), name);
    }
    return taken.has(target) ? claim : { ...claim, target };
  });
}

function mentionsWith(claims: Claim[], under: Texts): Mentions {
  return new Mentions(new Map([...under, ...claims.map(({ target, file }) => [target, file.text] as const)]));
}

function describe(claims: Claim[], placed: Claim[], roots: string[]): string[] {
  const move = ({ file, target }: Claim): string => `${nameOf(file.path)} as ${target}`;
  const loose = claims.filter(({ root, file, target }) => root === undefined && nameOf(file.path) !== target);
  const renamed = claims.filter(({ root, file, target }) => root !== undefined && below(root, file.path) !== target);
  const chosen = new Map(claims.map(({ target, file }) => [target, file]));
  const beaten = placed.flatMap(({ target, file }) => {
    const winner = chosen.get(target);
    return winner && winner.text !== file.text ? [`${winner.path} and not ${file.path}`] : [];
  });
  const unusual = roots.length > 1 || roots.some((root) => root.includes("/"));
  return [
    ...(unusual ? [`The top of the tree was taken to be ${listOf(roots.map((root) => `${root || "."}/`))}.`] : []),
    ...noteOn("Files that came without their folders were placed by name and content", loose.map(move)),
    ...noteOn("Names were read as the build spells them", renamed.map(move)),
    ...noteOn("Of two versions of a file, one was used", beaten),
  ];
}
