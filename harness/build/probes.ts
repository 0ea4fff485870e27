/** Builds the grader's own guest programs, with flags and a layout that owe nothing to the tree. */
import { readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { messageOf, SetupError } from "../errors.ts";
import type { SourceTree } from "../source-tree.ts";
import { Compiler } from "./compile.ts";
import type { DiskFile } from "./disk/image.ts";
import { link } from "./link.ts";
import { allOrThrow } from "./problem.ts";
import { settle, type Tools } from "./tools/index.ts";
import { BuildError, type ProbeSource } from "./types.ts";

/** No floating point, since the unit may be off; no relaxation, since nothing sets the global pointer. */
const FLAGS = [
  ...["-O1", "-Wall", "-march=rv64imac", "-mabi=lp64", "-mcmodel=medany", "-mno-relax"],
  ...["-ffreestanding", "-fno-common", "-fno-omit-frame-pointer", "-fno-asynchronous-unwind-tables"],
];

/** Every `exec` takes this: two segments that start on pages, in rising order, and neither of them empty. */
const LAYOUT = `
ENTRY(_start)
PHDRS { code PT_LOAD FLAGS(5); data PT_LOAD FLAGS(6); }
SECTIONS {
  .text 0 : { *(.text .text.*) *(.rodata .rodata.* .srodata .srodata.*) } :code
  etext = .;
  .data ALIGN(4096) : { *(.data .data.* .sdata .sdata.*) . = ALIGN(8); QUAD(0) } :data
  .bss : { *(.sbss .sbss.* .bss .bss.*) } :data
  end = .;
  /DISCARD/ : { *(.eh_frame .note.*) }
}
`;

export async function buildProbes(probes: ProbeSource[], tools: Tools): Promise<DiskFile[]> {
  return allOrThrow(
    await settle(probes.map(async (probe) => ({ name: probe.name, bytes: await buildProbe(probe, tools) }))),
  );
}

async function buildProbe(probe: ProbeSource, tools: Tools): Promise<Uint8Array> {
  if (probe.wanted === false) return new Uint8Array();
  const { files, folders } = readProbe(probe);
  try {
    return await buildFreestanding(probe.name, `${folders[0]}/${basename(probe.path)}`, files, folders, tools);
  } catch (error) {
    if (!(error instanceof BuildError)) throw error;
    throw new SetupError(`The probe ${probe.path} does not build:\n${error.message}`, { cause: error });
  }
}

/** A program of one C file, which is among `files`, as are the folders of its headers. */
export async function buildFreestanding(
  name: string,
  source: string,
  files: SourceTree,
  folders: string[],
  tools: Tools,
): Promise<Uint8Array> {
  const step = {
    output: name,
    objects: [{ source, output: "probe.o", flags: [...FLAGS, ...folders.map((folder) => `-I${folder}`)] }],
    flags: ["-z", "max-page-size=4096", "--require-defined=_start"],
    script: { path: "probe.ld", text: LAYOUT },
    libgcc: false,
  };
  return (await link(step, new Compiler(files, tools), tools)).bytes;
}

/** The folders get names of their own, so that the program is the same wherever they are on the host. */
function readProbe({ path, includeFolders }: ProbeSource): { files: Map<string, Uint8Array>; folders: string[] } {
  const files = new Map<string, Uint8Array>();
  try {
    const folders = [...new Set([dirname(path), ...includeFolders])].map((host, index) => {
      const folder = index === 0 ? "probe" : `probe-include-${index}`;
      for (const name of readdirSync(host).filter((entry) => /\.(c|h|inc)$/.test(entry))) {
        files.set(`${folder}/${name}`, readFileSync(join(host, name)));
      }
      return folder;
    });
    files.set(`probe/${basename(path)}`, readFileSync(path));
    return { files, folders };
  } catch (error) {
    throw new SetupError(`The probe ${path} cannot be read: ${messageOf(error)}`, { cause: error });
  }
}
