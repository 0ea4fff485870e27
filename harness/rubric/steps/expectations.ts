/** The steps that judge. Each says what was done, what was expected and what was seen. */
import type { Command, ProcessEnd } from "../../guest/types.ts";
import type { Step } from "./schema.ts";
import type { Session } from "./session.ts";

const LINES_SHOWN = 6;
const LINE_LENGTH = 160;

/** Absent when the expectation held. `credit` is the share of it that held all the same. */
export type Miss = { message: string; credit?: number; seen?: string } | undefined;

export async function judge(step: Step, session: Session): Promise<Miss> {
  if (step.compare !== undefined) return compare(step.compare, step, session);
  if (step.forbid !== undefined) return forbid(step.forbid, step, session.command);
  if (step.tap === undefined && step.exit === undefined) return findText(step, session);
  session.finish(step.within);
  if (step.tap === undefined) return expectEnd(step.exit, session.command);
  return (await import("./tap.ts")).judgeTap(step.tap, session.command);
}

function findText(step: Step, session: Session): Miss {
  const source = step.match ?? step.capture;
  const what = source === undefined ? JSON.stringify(step.expect) : `a match for /${source}/`;
  const pattern = new RegExp(source ?? String(step.expect).replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "gm");
  const found = session.find(what, pattern, step, source !== undefined);
  const { command } = session;
  if (!found) {
    const text = command[step.in ?? "output"];
    const order = text.search(pattern) >= 0 ? " after what was expected before it" : "";
    return { message: `\`${command.line}\` finished without printing ${what}${order}.`, seen: lastLines(text) };
  }
  if (step.as === undefined) return undefined;
  const digits = (found[1] ?? "").replace(/[,_\s]/g, "");
  if (digits === "" || !Number.isFinite(Number(digits))) {
    return { message: `\`${command.line}\` printed ${quoted(found[0])}, where a number was expected.` };
  }
  session.numbers.set(step.as, Number(digits));
  return undefined;
}

function forbid(source: string, step: Step, command: Command): Miss {
  const text = command[step.in ?? "output"];
  const index = text.search(new RegExp(source, "m"));
  if (index < 0) return undefined;
  const [line] = text.slice(text.slice(0, index).lastIndexOf("\n") + 1).split("\n", 1);
  return { message: `\`${command.line}\` printed ${quoted(line)}, and nothing should match /${source}/.` };
}

function compare(name: string, step: Step, session: Session): Miss {
  const { with: other = 0, scale = 1, tolerance = 0 } = step;
  const value = session.value(name);
  const wanted = typeof other === "number" ? other : session.value(other);
  if (value === undefined || wanted === undefined) {
    return { message: `\`${value === undefined ? name : other}\` was not found, so it could not be compared.` };
  }
  const allowed = typeof tolerance === "number" ? tolerance : Math.abs((wanted * Number.parseFloat(tolerance)) / 100);
  // The margin forgives what binary fractions add to a difference such as 0.3 - 0.2.
  if (Math.abs(value * scale - wanted) <= allowed * (1 + 1e-9)) return undefined;
  const scaled = scale === 1 ? "" : ` (${short(value * scale)} once multiplied by ${scale})`;
  const target = typeof other === "number" ? `${other}` : `\`${other}\`, which is ${short(wanted)}`;
  const relation = allowed === 0 ? "equal" : `be within ${tolerance} of`;
  return { message: `\`${name}\` is ${short(value)}${scaled}. It should ${relation} ${target}.` };
}

function expectEnd(wanted: Step["exit"], command: Command): Miss {
  const { end, line } = command;
  const seen = lastLines(command.console);
  // The shell's child exits too when its `exec` fails, and that status is not the program's.
  if (!command.executed) return { message: `The shell ran no program for \`${line}\`.`, seen };
  const status = end?.kind === "exit" ? end.status : end?.kind;
  if (wanted === "nonzero" ? typeof status === "number" && status !== 0 : status === wanted) return undefined;
  const wish =
    wanted === "killed" ? "be killed" : `exit with ${wanted === "nonzero" ? "a status other than 0" : wanted}`;
  return { message: `\`${line}\` should ${wish}, but it ${describeEnd(end)}.`, seen };
}

function describeEnd(end: ProcessEnd | undefined): string {
  if (!end) return "had not ended when the prompt came back";
  return end.kind === "exit" ? `exited with ${end.status}` : "was killed";
}

function lastLines(text: string): string {
  const lines = text.split(/\r?\n/).filter((line) => line.trim() !== "");
  if (lines.length === 0) return "It printed nothing.";
  const shown = lines.slice(-LINES_SHOWN).map((line) => `  ${line.slice(0, LINE_LENGTH)}`);
  return [lines.length > LINES_SHOWN ? "The last of what was printed:" : "What was printed:", ...shown].join("\n");
}

function quoted(text: string): string {
  return JSON.stringify(text.trim().slice(0, LINE_LENGTH));
}

function short(value: number): number {
  return Number(value.toFixed(3));
}
