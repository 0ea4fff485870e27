/** Reads the machine that the Makefile would ask of QEMU, and which file it would boot. */
import { posix } from "node:path";
import type { SourceTree } from "../../source-tree.ts";
import { codeOf } from "../c-text.ts";
import { BUILD_LIMITS } from "../limits.ts";
import type { Makefile } from "../make/makefile.ts";
import { words } from "../make/patterns.ts";
import { type Place, treeError } from "../problem.ts";
import type { Build } from "../types.ts";

const UNITS: Record<string, number> = { k: 2 ** 10, m: 2 ** 20, g: 2 ** 30, t: 2 ** 40 };
const DEFAULT_RAM = "128M";

interface Boot {
  kernel: string;
  machine: Build["machine"];
}

export function planMachine(makefile: Makefile, tree: SourceTree): Boot {
  const qemu = makefile.recipeFor("qemu")?.commands.find((command) => command.words.includes("-kernel"));
  return readQemuArguments(qemu?.words ?? words(makefile.expand("$(QEMUOPTS)")), tree, qemu?.place);
}

export function readQemuArguments(args: string[], tree: SourceTree, place?: Place): Boot {
  const option = (name: string): string | undefined =>
    args.includes(name) ? args[args.lastIndexOf(name) + 1] : undefined;
  const refuse = (message: string): never => {
    throw treeError(`QEMU is asked for ${message}.`, place);
  };

  const smp = option("-smp") ?? "1";
  const harts = Number(/^(?:cpus=)?(\d+)(,|$)/.exec(smp)?.[1]);
  if (!(harts >= 1 && harts <= BUILD_LIMITS.harts))
    refuse(`\`-smp ${smp}\`; the machine has 1 to ${BUILD_LIMITS.harts} CPUs`);

  const memory = option("-m") ?? DEFAULT_RAM;
  const [, amount, unit] = /^(?:size=)?([\d.]+)([kmgt]?)b?(,|$)/i.exec(memory) ?? [];
  const ramBytes = Math.ceil((Number(amount) * UNITS[unit?.toLowerCase() || "m"]) / UNITS.m) * UNITS.m;
  if (!(ramBytes > 0)) refuse(`\`-m ${memory}\`, which is no amount of memory`);

  const virtioVersion = virtioVersionOf(args, tree);
  return { kernel: posix.normalize(option("-kernel") ?? "kernel/kernel"), machine: { harts, ramBytes, virtioVersion } };
}

/** Some trees start QEMU from a script. Then the driver tells: only the legacy interface has the register QueuePFN. */
function virtioVersionOf(args: string[], tree: SourceTree): 1 | 2 {
  if (args.some((word) => /force-legacy=(false|off|no)/.test(word))) return 2;
  if (args.some((word) => word.startsWith("virtio-blk"))) return 1;
  return [...tree.keys()].some((path) => path.endsWith(".c") && codeOf(tree, path).includes("QUEUE_PFN")) ? 1 : 2;
}
