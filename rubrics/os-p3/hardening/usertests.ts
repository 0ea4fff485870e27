/** The tree's own `usertests`, in its quick form where it has one. */
import { type Command, type Guest, type GuestCheck, readText } from "../../../harness/index.ts";
import { isStepsFailure } from "../deadlock.ts";
import { sharingCheck } from "../sharing.ts";

/**
 * How long it may print nothing, in guest seconds. The slowest single test of real xv6 takes 45 in the quick form and
 * 190 in the full one. Without this bound, a hung kernel would run into the host's time limit and get no verdict.
 */
const SILENCE = { quick: 500, full: 1500 };

export const usertests: GuestCheck = {
  ...sharingCheck(({ guest, build, submission }) => {
    const program = build.programs.find(({ name }) => name === "usertests");
    if (!program) return { status: "fail", message: "The tree has no usertests." };
    if (program.problem) return { status: "fail", ...program.problem };
    const hasQuickForm = program.sources.some((path) => /"-q"|'q'/.test(readText(submission.tree, path) ?? ""));
    const command = guest.start(hasQuickForm ? "usertests -q" : "usertests");
    try {
      follow(guest, command, hasQuickForm ? SILENCE.quick : SILENCE.full);
    } catch (error) {
      if (!isStepsFailure(error)) throw error;
      const message = [error.message, `The last lines of \`${command.line}\`:`, ...lastLines(command.output)];
      return { status: "fail", message: message.join("\n"), locations: error.locations };
    }
    const { line, end, executed, output } = command;
    // Some generations exit with 1 even when all is well. The output is the program's own, so the kernel cannot fake it.
    if (executed && end?.kind === "exit" && (end.status === 0 || /ALL TESTS PASSED\s*$/.test(output))) {
      const { tree, base = { tree } } = submission;
      const edited = program.sources.find((path) => readText(tree, path) !== readText(base.tree, path));
      if (!edited) return { status: "pass", message: `\`${line}\` passed.` };
      return { status: "review", message: `\`${line}\` passed, but ${edited} differs from the starter's.` };
    }
    const ending = end?.kind === "exit" ? `exited with ${end.status}` : "was killed";
    return { status: "fail", message: [`\`${line}\` ${ending}. Its last lines:`, ...lastLines(output)].join("\n") };
  }),
  // It runs some of the others, and reads them as files.
  programs: () => true,
};

function follow(guest: Guest, command: Command, silence: number): void {
  let printed = false;
  const unhook = guest.onCall((call) => {
    if (call.text) printed = true;
  });
  while (!command.finished) {
    printed = false;
    guest.waitFor(`\`${command.line}\` to go on`, () => printed || command.finished, silence);
  }
  unhook();
}

function lastLines(output: string): string[] {
  const lines = output.trimEnd().split("\n");
  return lines.slice(-4).map((text) => `  ${text}`);
}
