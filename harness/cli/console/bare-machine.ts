/** Loads a kernel and a disk image from files, and runs them with the console attached. */
import { readFile, stat } from "node:fs/promises";
import { type Emulator, Machine, type Program, RAM_BASE } from "../../../emulator/index.ts";
import { messageOf, SetupError } from "../../errors.ts";
import { Elf } from "../../guest/symbols/elf.ts";
import type { EmulateFlags } from "../emulate.ts";
import { MIB } from "./flags.ts";
import { attachConsole } from "./session.ts";
import { startWithEitherVirtio } from "./virtio-version.ts";

const MAX_FILE_BYTES = 1024 * MIB;

/** Gives the exit code. */
export async function runBareMachine(flags: EmulateFlags): Promise<number> {
  const { harts, seed, fpuOn, translate } = flags;
  const ramBytes = flags.memory * MIB;
  const program = await readKernel(flags.kernel, ramBytes);
  const disk = flags.disk === undefined ? undefined : await readInput("disk image", flags.disk);

  const create = (virtioVersion?: 1 | 2): Emulator => {
    const machine = new Machine({ ramBytes, harts, seed, disk, virtioVersion, fpuOn, translate });
    machine.load(program);
    return machine;
  };
  if (flags.virtio || !disk) return attachConsole(create(flags.virtio));
  const { machine, output } = startWithEitherVirtio(create);
  process.stdout.write(output);
  return attachConsole(machine);
}

async function readKernel(path: string, ramBytes: number): Promise<Program> {
  const bytes = await readInput("kernel", path);
  let program: Program;
  try {
    program = new Elf(bytes);
  } catch (error) {
    throw new SetupError(`The kernel ${path} cannot be loaded: ${messageOf(error)}`, { cause: error });
  }
  if (program.segments.length === 0) throw new SetupError(`The kernel ${path} has nothing to load. Is it linked?`);
  for (const { address, bytes } of program.segments) {
    if (address >= RAM_BASE && address + bytes.length <= RAM_BASE + ramBytes) continue;
    const advice = address < RAM_BASE ? "Is it a user program?" : "--memory gives the machine more.";
    throw new SetupError(
      `The kernel ${path} is linked at ${range(address, bytes.length)}, but RAM is ${range(RAM_BASE, ramBytes)}. ${advice}`,
    );
  }
  return program;
}

async function readInput(what: string, path: string): Promise<Uint8Array> {
  const refuse = (reason: string): SetupError => new SetupError(`The ${what} ${path} ${reason}.`);
  const fail = (error: NodeJS.ErrnoException): never => {
    throw refuse(error.code === "ENOENT" ? "does not exist" : `cannot be read: ${error.message}`);
  };
  const status = await stat(path).catch(fail);
  if (!status.isFile()) throw refuse(status.isDirectory() ? "is a folder, not a file" : "is not a regular file");
  if (status.size === 0) throw refuse("is empty");
  if (status.size > MAX_FILE_BYTES) throw refuse(`is larger than ${MAX_FILE_BYTES / MIB} MiB`);
  return readFile(path).catch(fail);
}

function range(address: number, length: number): string {
  return `0x${address.toString(16)}-0x${(address + length).toString(16)}`;
}
