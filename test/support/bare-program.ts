/** Compiles freestanding programs for the bare machine, with the runtime in test/emulator/qemu/programs. */
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { execaSync } from "execa";
import { afterAll } from "vitest";

const PREFIXES = ["riscv64-unknown-elf-", "riscv64-linux-gnu-", "riscv64-elf-", "riscv64-none-elf-"];
const FLAGS = "-march=rv64gc -mabi=lp64d -mcmodel=medany -mno-relax -ffreestanding -fno-pie -fno-stack-protector";
const LINK_FLAGS = "-nostdlib -static -Wl,--build-id=none";

export const RUNTIME = fileURLToPath(new URL("../emulator/qemu/programs", import.meta.url));

const prefix = PREFIXES.find((name) => !execaSync(`${name}gcc`, ["--version"], { reject: false }).failed);

/** Runs one of the cross tools, such as `gcc` or `nm`, and gives its standard output. */
export function crossTool(name, args, options = {}) {
  if (!prefix) throw new Error("No RISC-V GCC was found; `autograde doctor` says how to install one.");
  return execaSync(prefix + name, args, options).stdout;
}

/** A folder that lasts until the end of the test file. Call it at the top level. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), "autograde-bare-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Links `source`, which defines `main`, into the file `output`, and gives that file's bytes. */
export function compileBare(source, output, flags = ["-O1"], options = {}) {
  const runtime = ["-I", RUNTIME, "-T", join(RUNTIME, "link.ld"), join(RUNTIME, "start.S")];
  crossTool("gcc", [...`${FLAGS} ${LINK_FLAGS}`.split(" "), ...flags, ...runtime, source, "-o", output], options);
  return readFileSync(output);
}
