/** Which commands might be the student's `top`. The sources only suggest; running each one decides. */
import { type ProgramInfo, readText, type Submission } from "../../../harness/index.ts";

export interface Candidate {
  /** What is typed at the shell. */
  name: string;
  /** Whether its name says that it is a `top`, so that what goes wrong in it is worth reporting. */
  named: boolean;
}

const MOST_CANDIDATES = 6;
/** "top", "toptop", "testTop" and "my_top", but not "stop" or "topology". */
const TOP_NAME = /^(?!(?:s|desk|lap)top|topo|topic).*top/i;
const CALLS_TOP = /\b(?!stop)\w*top\w*\s*\(/i;
const COMMENT = /\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g;
const STRING = /"(?:[^"\\\n]|\\.)*"/g;

/** For `GuestCheck.programs`. */
export function mayBeTop({ name, sources }: ProgramInfo, submission: Submission): boolean {
  if (TOP_NAME.test(name)) return true;
  if (name === "sh" || name === "init" || name === "usertests") return false;
  return sources.some((path) => {
    const source = codeOf(submission, path);
    const printed = source.match(STRING)?.join(" ") ?? "";
    const printsTable = /ppid|mem\w* ?%|% ?mem|total[ _]?mem|mem\w*[ _]usage/i.test(printed);
    return printsTable || CALLS_TOP.test(source.replace(STRING, ""));
  });
}

/** The likeliest first. `top` is always among them, since a builtin leaves no program to find. */
export function findCandidates(programs: readonly ProgramInfo[], submission: Submission): Candidate[] {
  const found = programs.filter((program) => mayBeTop(program, submission)).map(({ name }) => name);
  const shell = programs.find(({ name }) => name === "sh")?.sources ?? ["user/sh.c"];
  const builtins = shell
    .flatMap((path) => codeOf(submission, path).match(STRING) ?? [])
    .map((literal) => literal.slice(1, -1).replace(/(?:\\n| )$/, ""))
    .filter((word) => /^\w{3,14}$/.test(word) && TOP_NAME.test(word));
  const rank = ({ name, named }: Candidate): number => (name === "top" ? 0 : !named ? 3 : /test/i.test(name) ? 2 : 1);
  return [...new Set(["top", ...builtins, ...found])]
    .map((name) => ({ name, named: TOP_NAME.test(name) }))
    .sort((a, b) => rank(a) - rank(b))
    .slice(0, MOST_CANDIDATES);
}

function codeOf({ tree }: Submission, path: string): string {
  return (readText(tree, path) ?? "").replace(COMMENT, "");
}
