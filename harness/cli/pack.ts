/** `autograde pack`: makes the zip that a student hands in. */
import { type Command, InvalidArgumentError } from "commander";
import { isStudentId } from "../submission/names.ts";
import { asciiDigits } from "../text.ts";
import { addConfigFlags, nonEmpty } from "./flags.ts";
import type { PackFlags } from "./pack/run.ts";

export function register(program: Command): void {
  const command = program
    .command("pack")
    .description("zip the files that differ from the base, under the name that the handout asks for")
    .argument("<id...>", "the student ids of the group", studentId)
    .option("--base <tree>", "the starter tree: a folder, an archive, a git URL[#rev], or `practice`", nonEmpty)
    .option("--assignment <name>", "a bundled name or a YAML file (default: os-p3)", nonEmpty)
    .option("--from <folder>", "the checkout to pack (default: this folder)", nonEmpty)
    .option("--out <folder>", "where to write the zip (default: this folder)", nonEmpty);
  addConfigFlags(command).action(async (ids: string[], flags: PackFlags) => {
    await (await import("./pack/run.ts")).pack(ids, flags);
  });
}

function studentId(text: string, earlier: string[] = []): string[] {
  const id = asciiDigits(text);
  if (!isStudentId(id)) throw new InvalidArgumentError("Expected a student id: 5 to 12 digits.");
  if (earlier.includes(id)) throw new InvalidArgumentError("That id is given twice.");
  return [...earlier, id];
}
