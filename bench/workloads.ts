/** What the two emulators are given to run. */
import { existsSync } from "node:fs";
import { readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { execa } from "execa";
import { build } from "../harness/build/index.ts";
import { findToolchain } from "../harness/build/tools/toolchain.ts";
import { packagePath } from "../harness/package-root.ts";
import { loadSubmission } from "../harness/submission/index.ts";

export interface Workload {
  name: string;
  kernel: string;
  /** For a kernel with a shell: its disk, the line to type, and what the output must hold afterwards. */
  system?: { disk: string; virtio: 1 | 2; line: string; success: RegExp };
}

export const GENERAL = ["sorting", "recursion", "hashing"];
const PASSED = /ALL (\w+ )?TESTS PASSED/i;
/** As xv6 compiles its programs. */
const FLAGS = "-O -fno-omit-frame-pointer -mcmodel=medany -mno-relax -ffreestanding -fno-pie -nostdlib -static";

export async function generalWorkload(name: string, folder: string): Promise<Workload> {
  const kernel = join(folder, name);
  const files = ["-T", packagePath("bench", "general.ld"), packagePath("bench", "general.c"), "-o", kernel];
  await execa((await findToolchain()).gcc, [...FLAGS.split(" "), `-DWORK=${name}`, ...files]);
  return { name, kernel };
}

/** Each line must be a test suite that ends by saying that all its tests passed. */
export async function suiteWorkloads(tree: string | undefined, lines: string[], folder: string): Promise<Workload[]> {
  if (lines.length === 0) return [];
  const { kernel, disk, virtio } = tree === undefined ? await buildPractice(folder) : await findBuilt(tree);
  return lines.map((line) => ({ name: line, kernel, system: { disk, virtio, line, success: PASSED } }));
}

interface Built {
  kernel: string;
  disk: string;
  virtio: 1 | 2;
}

async function buildPractice(folder: string): Promise<Built> {
  const { tree } = await loadSubmission(packagePath("kernel-patches", "reference.patch"), { base: "practice" });
  const built = await build(tree);
  const [kernel, disk] = [join(folder, "kernel"), join(folder, "fs.img")];
  await writeFile(kernel, built.kernel);
  await writeFile(disk, built.disk);
  return { kernel, disk, virtio: built.machine.virtioVersion };
}

async function findBuilt(tree: string): Promise<Built> {
  const [kernel, disk] = [join(tree, "kernel", "kernel"), join(tree, "fs.img")];
  for (const path of [kernel, disk])
    if (!existsSync(path)) throw new Error(`${path} does not exist: run \`make kernel/kernel fs.img\` in the tree.`);
  const makefile = await readFile(join(tree, "Makefile"), "utf8");
  return { kernel, disk, virtio: makefile.includes("force-legacy=false") ? 2 : 1 };
}
