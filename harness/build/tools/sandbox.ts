/** Confines a tool with bubblewrap: no network, no other process, and no file but the system's programs and its own. */
import { lstatSync, readlinkSync } from "node:fs";
import { homedir } from "node:os";
import { execa } from "execa";
import { findProgram } from "./host.ts";
import { installationFolders, type Toolchain } from "./toolchain.ts";

const SYSTEM = ["/usr", "/bin", "/lib", "/lib32", "/lib64", "/nix/store", "/etc/ld.so.cache", "/etc/alternatives"];

const probed = new WeakMap<Toolchain, Promise<string[] | undefined>>();

/**
 * The start of a command line, to which a caller adds its own folders and then the tool. Undefined where bubblewrap is
 * missing or cannot run the compiler, as in most containers.
 */
export function findSandbox(toolchain: Toolchain): Promise<string[] | undefined> {
  const sandbox = probed.get(toolchain) ?? probe(toolchain);
  probed.set(toolchain, sandbox);
  return sandbox;
}

async function probe(toolchain: Toolchain): Promise<string[] | undefined> {
  const bwrap = findProgram("bwrap");
  if (!bwrap) return undefined;
  const isCovered = (folder: string): boolean => SYSTEM.some((system) => `${folder}/`.startsWith(`${system}/`));
  // A compiler in ~/bin must not bring the whole home folder with it.
  const own = installationFolders(toolchain).flatMap((folder) =>
    folder === homedir() || folder === "/" ? ["bin", "lib", "libexec"].map((part) => `${folder}/${part}`) : folder,
  );
  const mounts = [...new Set([...SYSTEM, ...own.filter((folder) => !isCovered(folder))])].flatMap(mount);
  const args = ["--unshare-all", "--die-with-parent", "--new-session", "--cap-drop", "ALL", ...mounts];
  const { failed } = await execa(bwrap, [...args, toolchain.gcc, "-E", "-x", "c", "-"], {
    stdin: "ignore",
    reject: false,
  });
  return failed ? undefined : [bwrap, ...args];
}

function mount(path: string): string[] {
  const status = lstatSync(path, { throwIfNoEntry: false });
  if (!status) return [];
  return status.isSymbolicLink() && SYSTEM.includes(path)
    ? ["--symlink", readlinkSync(path), path]
    : ["--ro-bind", path, path];
}
