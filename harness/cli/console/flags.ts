/** The flags with which `emulate` and `shell` set up their machine. */
import { type Command, Option } from "commander";
import { MAX_SEED } from "../../config/limits.ts";
import { translateOption, wholeNumber } from "../flags.ts";

export const MIB = 2 ** 20;
const MAX_HARTS = 8;

export interface MachineFlags {
  harts?: number;
  seed?: number;
  fpuOn?: boolean;
  translate: boolean;
}

const CONSOLE_HELP = `
On a terminal, Ctrl-A and then x leaves. Piped input is typed a line at a time, as the guest asks for it, and the
command ends when the input has ended and the guest rests at its prompt.`;

/** `defaultHarts` is for the help text. */
export function addMachineFlags(command: Command, defaultHarts: string): Command {
  return command
    .option("--harts <n>", `how many processors (default: ${defaultHarts})`, wholeNumber(1, MAX_HARTS))
    .addOption(
      new Option("--seed <n>", "decides how the harts take turns (default: 1)").argParser(wholeNumber(0, MAX_SEED)),
    )
    .option("--fpu-on", "start with floating point switched on, which QEMU does not")
    .addOption(translateOption())
    .addHelpText("after", CONSOLE_HELP);
}
