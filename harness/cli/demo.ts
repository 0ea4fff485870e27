/** `autograde demo`: grades a small class of example zips, which it makes from kernel-patches/. */
import type { Command } from "commander";
import { addOutputFlags, type GradeFlags, jobsOption, onlyOption, seedOption } from "./flags.ts";

export function register(program: Command): void {
  const command = program
    .command("demo")
    .description("grade a few example zips on the bundled practice kernel")
    .addOption(onlyOption())
    .addOption(seedOption())
    .addOption(jobsOption());
  addOutputFlags(command).action(async (flags: GradeFlags) => (await import("./demo/run.ts")).runDemo(flags));
}
