/**
 * The table of commands. Each is one file that exports `register`, sets `process.exitCode` when it is not 0, and throws
 * a `SetupError` for wrong usage. Only the command that is asked for is loaded, since start-up time counts.
 */
import { existsSync } from "node:fs";
import { Command } from "commander";
import { SetupError } from "../errors.ts";
import { packageVersion } from "../package-root.ts";

type CommandModule = { register: (program: Command) => void };

/** In the order of the help text. */
const COMMANDS: Record<string, () => Promise<CommandModule>> = {
  grade: () => import("./grade.ts"),
  demo: () => import("./demo.ts"),
  doctor: () => import("./doctor.ts"),
  init: () => import("./init.ts"),
  pack: () => import("./pack.ts"),
  shell: () => import("./shell.ts"),
  emulate: () => import("./emulate.ts"),
  merge: () => import("./merge.ts"),
  "parse-top": () => import("./parse-top.ts"),
};

const EXIT_CODES = `
Exit codes:
  0  full marks
  1  graded with points lost, or the submission cannot be read or built
  2  wrong usage or set-up
  3  the grader itself failed

With no command, \`grade\` is meant. \`autograde help grade\` lists its flags.`;

/** Resolves when the command has finished; the process then exits. */
export async function runProgram(args: string[]): Promise<void> {
  await refuseMisspeltCommand(args);
  const program = new Command("autograde")
    .description("Grades xv6 kernel assignments: builds them, boots them, and looks inside the machine.")
    .version(packageVersion())
    .addHelpText("after", EXIT_CODES)
    .exitOverride();
  const modules = await Promise.all(neededCommands(args).map((name) => COMMANDS[name]()));
  for (const { register } of modules) register(program);
  await program.parseAsync(args, { from: "user" });
}

function neededCommands([first = "grade"]: string[]): string[] {
  if (["help", "--help", "-h"].includes(first)) return Object.keys(COMMANDS);
  return [Object.hasOwn(COMMANDS, first) ? first : "grade"];
}

/** Without this, a slip of the finger would be taken for a submission. */
async function refuseMisspeltCommand([first = "grade"]: string[]): Promise<void> {
  const names = [...Object.keys(COMMANDS), "help"];
  if (!/^[a-z][a-z-]*$/.test(first) || names.includes(first) || existsSync(first)) return;
  const { didYouMean } = await import("../rubric/suggest.ts");
  throw new SetupError(`\`${first}\` is neither a command nor a file that exists.${didYouMean(first, names)}`);
}
