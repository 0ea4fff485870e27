/** Assembles programs for the bare machine, and starts machines on them. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { Machine, RAM_BASE } from "../../emulator/index.ts";
import { readExecutable } from "../../harness/guest/symbols/index.ts";
import { crossTool, scratchFolder } from "../support/bare-program.ts";

const folder = scratchFolder();
const REGISTERS = "zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5".split(" ");

/** For a `describe.each`: the option `translate`. */
export const TIERS = [
  ["interpreted", false],
  ["translated", true],
];
/** Free RAM, well after the program. */
export const BUFFER = RAM_BASE + 0x1_0000;

/** `.text` starts at the base of RAM, and is the entry. */
export function assemble(source, linkerFlags = []) {
  const [assembly, object, executable] = ["s", "o", "elf"].map((ending) => join(folder, `program.${ending}`));
  writeFileSync(assembly, `${source}\n`);
  crossTool("as", ["-march=rv64gc", "-mno-relax", assembly, "-o", object]);
  crossTool("ld", [
    "-n",
    `-Ttext=${RAM_BASE.toString(16)}`,
    "-e",
    `${RAM_BASE}`,
    ...linkerFlags,
    object,
    "-o",
    executable,
  ]);
  return readExecutable(readFileSync(executable));
}

/** A loaded machine that lasts for one test. The source may use BUFFER, MTIMECMP, UART and the macro `finish`. */
export function machineWith(source, options = {}) {
  const program = assemble(`
    .equ BUFFER, ${BUFFER}; .equ MTIMECMP, 0x2004000; .equ UART, 0x10000000
    .macro finish; li t5, 0x100000; li t6, 0x5555; sw t6, 0(t5); j .; .endm
    ${source}`);
  const machine = new Machine({ ramBytes: 1 << 20, ...options });
  onTestFinished(() => machine.dispose());
  machine.load(program);
  return {
    machine,
    at: (label) => program.symbol(label).address,
    register: (name, hart = 0) => Number(machine.harts[hart].register(REGISTERS.indexOf(name))),
    bytes: (address, length) => Array.from({ length }, (_, index) => machine.ram.getUint8(address - RAM_BASE + index)),
  };
}
