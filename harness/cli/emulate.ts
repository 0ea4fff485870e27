/** `autograde emulate`: the bare machine, with its console on standard input and output. */
import { type Command, InvalidArgumentError } from "commander";
import { addMachineFlags, type MachineFlags } from "./console/flags.ts";
import { nonEmpty, wholeNumber } from "./flags.ts";

export interface EmulateFlags extends MachineFlags {
  kernel: string;
  disk?: string;
  /** In MiB. */
  memory: number;
  /** Found by trial when not given. */
  virtio?: 1 | 2;
}

const MEMORY = { usual: 128, most: 1024 } as const;

export function register(program: Command): void {
  const command = program
    .command("emulate")
    .description("run a RISC-V kernel on the bare machine; the test finisher's code is the exit code")
    .requiredOption("--kernel <elf>", "a program linked at 0x80000000", nonEmpty)
    .option("--disk <image>", "the block device's contents; the file is never written", nonEmpty)
    .option("--memory <MiB>", "the size of RAM", wholeNumber(1, MEMORY.most), MEMORY.usual)
    .option("--virtio <version>", "1 for legacy virtio-mmio, or 2 (default: the one that the kernel drives)", version);
  addMachineFlags(command, "1").action(async (flags: EmulateFlags) => {
    process.exitCode = await (await import("./console/bare-machine.ts")).runBareMachine(flags);
  });
}

function version(text: string): 1 | 2 {
  if (text !== "1" && text !== "2") throw new InvalidArgumentError("Expected 1 or 2.");
  return text === "1" ? 1 : 2;
}
