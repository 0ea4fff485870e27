/**
 * Decides how much RAM the machine gets. QEMU's RAM costs nothing until it is touched, so Makefiles ask for far more
 * than their kernels use: 3 GiB in some of MIT's.
 */
import type { Compiler } from "./compile.ts";
import { includeHeaders, type KernelSources, readConstants } from "./constants.ts";
import { BUILD_LIMITS, MIB, mebibytes } from "./limits.ts";
import { keepBuildError, treeError } from "./problem.ts";
import { BuildError } from "./types.ts";

/** Up to here the Makefile is taken at its word. */
const GRANTED_BYTES = 256 * MIB;
const USUAL_BYTES = 128 * MIB;
const RAM_START = 0x8000_0000;

export async function ramBytesFor(
  asked: number,
  kernel: KernelSources,
  compiler: Compiler,
  notes: Set<string>,
): Promise<number> {
  if (asked <= GRANTED_BYTES) return asked;
  const prelude = includeHeaders(compiler, ["types.h", "param.h", "memlayout.h", "riscv.h"]);
  const table = { source: "mkfs/memory-layout.c", prelude, expressions: { top: "PHYSTOP" } };
  const layout = await readConstants(table, kernel, compiler).catch(keepBuildError);
  const used = layout instanceof BuildError ? asked : Math.ceil((layout.top - RAM_START) / MIB) * MIB;
  const given = Math.min(asked, Math.max(used, USUAL_BYTES));
  if (given > BUILD_LIMITS.guestRamBytes) {
    const limit = mebibytes(BUILD_LIMITS.guestRamBytes);
    throw treeError(`The kernel asks for ${mebibytes(given)} of RAM, and the limit on guest RAM is ${limit}.`);
  }
  if (given < asked) {
    notes.add(
      `The Makefile asks for ${mebibytes(asked)} of RAM; the machine has ${mebibytes(given)}, which reaches PHYSTOP.`,
    );
  }
  return given;
}
