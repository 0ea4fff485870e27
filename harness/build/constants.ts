/** Learns the values of C expressions by compiling a table of them against a tree's own headers. */
import type { Compiler } from "./compile.ts";
import type { CompileStep } from "./plan/steps.ts";
import { treeError } from "./problem.ts";

/** With its zero byte, a multiple of 8 long. */
const MARKER = "table of constants follows here";

/** What the kernel is compiled from, and with which flags. */
export type KernelSources = Pick<CompileStep, "source" | "flags">[];

export interface Table<Name extends string> {
  /** What messages call the file. */
  source: string;
  /** The lines of C that come first. */
  prelude: string[];
  expressions: Record<Name, string>;
}

export async function readConstants<Name extends string>(
  { source, prelude, expressions }: Table<Name>,
  kernel: KernelSources,
  compiler: Compiler,
): Promise<Record<Name, number>> {
  const names = Object.keys(expressions);
  const text = [
    ...prelude,
    `const struct { char marker_[${MARKER.length + 1}]; unsigned long values_[${names.length}]; }`,
    `constants_ = { "${MARKER}", { ${Object.values(expressions).join(",\n")} } };\n`,
  ].join("\n");
  const kernelFlags = kernel.find((step) => step.source.endsWith(".c"))?.flags ?? [];
  const flags = ["-I.", "-w", "-ffreestanding", ...kernelFlags.filter((flag) => /^-([DUIi]|std)/.test(flag))];
  const { bytes } = await compiler.compile({ source, text, output: "table.o", flags });

  const object = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const marker = object.indexOf(MARKER);
  const start = marker + MARKER.length + 1;
  if (marker < 0 || start + 8 * names.length > object.length) throw treeError("The headers define no such constants.");
  const values = names.map((name, index) => [name, Number(object.readBigUInt64LE(start + 8 * index))]);
  return Object.fromEntries(values);
}

/** `#include` lines for the kernel's headers of these names, wherever the tree keeps them. Others are left out. */
export function includeHeaders({ tree }: Compiler, names: string[]): string[] {
  const paths = [...tree.keys()].filter((path) => /^(kernel|include)\/[\w./-]+$/.test(path));
  paths.sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  return names.flatMap((name) => {
    const path = tree.has(`kernel/${name}`) ? `kernel/${name}` : paths.find((each) => each.endsWith(`/${name}`));
    return path ? [`#include "${path}"`] : [];
  });
}
