/** Links one kernel or program, in a folder that holds nothing but its objects and its checked script. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { type Artifact, hashOf } from "./cache/store.ts";
import type { Compiler } from "./compile.ts";
import { linkError } from "./diagnostics.ts";
import type { LinkStep } from "./plan/steps.ts";
import { allOrThrow } from "./problem.ts";
import { settle, type Tools } from "./tools/index.ts";

/** Ahead of every compile, since a link is short and may be the last thing that the build waits for. */
const LINK_WEIGHT = Infinity;

/** The warnings are those of its objects. */
export async function link(step: LinkStep, compiler: Compiler, tools: Tools): Promise<Artifact> {
  const { toolchain, allowance, runner, store, workspace } = tools;
  const objects = allOrThrow(await settle(step.objects.map((object) => compiler.compile(object))));
  for (const { bytes } of objects) allowance.countOutput(bytes);
  const warnings = objects.flatMap((object) => object.warnings);
  const files: [string, Uint8Array | string][] = step.objects.map(({ output }, index) => [
    output,
    objects[index].bytes,
  ]);
  const args = [
    "-m",
    "elf64lriscv",
    "-nostdlib",
    ...step.flags,
    ...(step.script ? ["-T", step.script.path] : []),
    ...files.map(([name]) => name),
  ];
  if (step.script) files.push([step.script.path, step.script.text]);

  const key = hashOf("link", toolchain.identity, JSON.stringify([args, step.libgcc]), ...files.flat());
  const cached = store?.get(key);
  if (cached) return { bytes: allowance.countOutput(cached.bytes), warnings };

  const folder = workspace.folderWith(files);
  const out = workspace.folderWith([]);
  const libraries = step.libgcc ? [await toolchain.libgcc()] : [];
  const command = [toolchain.ld, ...args, ...libraries, "-o", join(out, "elf")];
  const { ok, stderr } = await runner.run({
    subject: step.output,
    command,
    folder,
    writable: out,
    weight: LINK_WEIGHT,
  });
  if (!ok)
    throw linkError(step.output, stderr.replaceAll(join(out, "elf"), step.output), (path) => compiler.tree.has(path));
  const bytes = allowance.countOutput(new Uint8Array(readFileSync(join(out, "elf"))));
  store?.put(key, { bytes, warnings: [] });
  return { bytes, warnings };
}
