/** What `init` knows of a course, and the archives in which its parts travel to another machine. */
import { readdirSync, readFileSync, statSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Header, Pax } from "tar";
import type { Settings } from "../../config/settings.ts";
import { isCompiled, packagePath } from "../../package-root.ts";
import type { Assignment } from "../../rubric/assignment.ts";
import type { SourceTree } from "../../source-tree.ts";
import { loadBase } from "../../submission/base/index.ts";

export interface Course {
  configName: string;
  settings: Settings;
  assignment: Assignment;
  /** A git URL of the grader. Without one, a copy of the grader is carried along. */
  install?: string;
}

/** By relative path. */
export type Files = Map<string, string | Uint8Array>;

export const GRADER_ARCHIVE = "autograde.tgz";
export const BASE_ARCHIVE = "base.tar.gz";

const TAR_BLOCK = 512;

/** The running grader as a package that `npm install` takes, since no registry has it. */
export function graderArchive(): Uint8Array {
  const { files: listed }: { files: string[] } = JSON.parse(readFileSync(packagePath("package.json"), "utf8"));
  // When the sources are what runs, dist/ is out of date, and the copy runs its sources too.
  const isLeftOut = (path: string): boolean => path.startsWith(isCompiled ? "dist/types/" : "dist/");
  const paths = listed
    .filter((folder) => statSync(packagePath(folder), { throwIfNoEntry: false })?.isDirectory())
    .flatMap((folder) => readdirSync(packagePath(folder), { recursive: true }).map((path) => `${folder}/${path}`))
    .filter((path) => !isLeftOut(path) && statSync(packagePath(path)).isFile());
  return tarball("package", new Map(["package.json", ...paths].map((path) => [path, readFileSync(packagePath(path))])));
}

/** The starter tree's sources, without any history. */
export async function baseArchive(base: string): Promise<Uint8Array> {
  return tarball("base", (await loadBase(base)).tree);
}

/** The same bytes for the same files, so that a second `init` finds nothing to change. */
function tarball(folder: string, files: SourceTree): Uint8Array {
  const blocks = [...files]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .flatMap(([name, bytes]) => {
      const path = `${folder}/${name}`;
      const header = new Header({ path, type: "File", mode: 0o644, size: bytes.length, mtime: new Date(0) });
      const block = Buffer.alloc(TAR_BLOCK);
      const longName = header.encode(block) ? [new Pax({ path }).encode()] : [];
      return [...longName, block, bytes, Buffer.alloc((TAR_BLOCK - (bytes.length % TAR_BLOCK)) % TAR_BLOCK)];
    });
  return gzipSync(Buffer.concat([...blocks, Buffer.alloc(2 * TAR_BLOCK)]));
}
