/** Which programs and probes the checks put on the disk, and what it costs a check when one of its own is unusable. */
import { dirname } from "node:path";
import type { Build, BuildOptions, BuiltProgram, ProbeSource } from "../build/types.ts";
import { packagePath } from "../package-root.ts";
import { type CheckSpec, probeName } from "../rubric/assignment.ts";
import { typedPrograms } from "../rubric/steps/review.ts";
import type { Submission } from "../submission/types.ts";
import type { Plan } from "./plan.ts";
import type { Outcome } from "./result.ts";

/**
 * Every probe of the assignment is named, wanted or not, so that the disk's directory, and with it the guest's timing,
 * is the same whichever checks are selected.
 */
export function diskContents(plan: Plan, submission: Submission, puppet: ProbeSource): BuildOptions {
  const named = new Set(plan.tasks.flatMap(({ spec }) => namedPrograms(spec)));
  const wanted = new Set(plan.tasks.flatMap(({ spec }) => spec.probes));
  const probes = [...new Set(plan.assignment.checks.flatMap((spec) => spec.probes))].map((path) => ({
    name: probeName(path),
    path,
    includeFolders: [...new Set([dirname(path), packagePath("rubrics", "probes")])],
    wanted: wanted.has(path),
  }));
  return {
    probes: [puppet, ...probes.filter(({ path }) => path !== puppet.path)],
    wants: (program) =>
      named.has(program.name) ||
      plan.tasks.some(({ check }) => check.kind === "guest" && check.programs?.(program, submission)),
  };
}

/** The outcome of a check that names a program which does not build. */
export function brokenProgram(spec: CheckSpec, build: Build): Outcome | undefined {
  const { name, problem } = programsOf(spec, build).find((each) => each.problem) ?? {};
  if (!problem) return undefined;
  const message = `This check runs \`${name}\`, which does not build.\n${problem.message}`;
  return { status: "fail", message, locations: problem.locations, hint: "Mend the program's build first." };
}

/** The programs that the YAML names for a check, or that its steps type, as far as the tree has them. */
export function programsOf(spec: CheckSpec, build: Build): BuiltProgram[] {
  const named = namedPrograms(spec);
  return build.programs.filter(({ name }) => named.includes(name));
}

function namedPrograms({ programs, body }: CheckSpec): string[] {
  return "steps" in body ? [...programs, ...typedPrograms(body.steps)] : programs;
}
