/** `autograde [grade]`: grades one submission or a class. */
import type { Command } from "commander";

export function register(program: Command): void {
  program.command("grade", { isDefault: true }).description("grade zips, folders or patches");
}
