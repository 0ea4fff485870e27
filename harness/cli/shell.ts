/** `autograde shell`: builds a submission, boots it, and attaches the terminal. */
import type { Command } from "commander";
import type { SettingFlags } from "../config/settings.ts";
import { addMachineFlags, type MachineFlags } from "./console/flags.ts";
import { addBaseFlags, addConfigFlags, buildOption, nonEmpty } from "./flags.ts";

export type ShellFlags = MachineFlags & SettingFlags;

export function register(program: Command): void {
  const command = program
    .command("shell")
    .description("build a submission, boot it, and attach the terminal")
    .argument("[submission]", "a zip, folder or patch (default: this folder)", nonEmpty);
  addConfigFlags(addBaseFlags(command)).addOption(buildOption());
  addMachineFlags(command, "the Makefile's CPUS").action(async (path: string | undefined, flags: ShellFlags) => {
    process.exitCode = await (await import("./console/built-machine.ts")).runSubmission(path, flags);
  });
}
