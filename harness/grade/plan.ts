/** The part of grading that needs no submission: the assignment, the checks that are asked for, and their code. */
import type { Assignment, CheckSpec } from "../rubric/assignment.ts";
import type { Check } from "../rubric/check.ts";
import type { GradeOptions } from "./options.ts";

export interface Plan {
  assignment: Assignment;
  /** Those that the result lists, in the assignment's order. */
  reported: CheckSpec[];
  /** Those and all that they need, each after its needs. */
  tasks: Task[];
}

export interface Task {
  spec: CheckSpec;
  check: Check;
}

export async function readPlan(options: GradeOptions): Promise<Plan> {
  const [{ loadAssignment }, { selectChecks, withNeeds }, { loadCheck }] = await Promise.all([
    import("../rubric/assignment.ts"),
    import("../rubric/select.ts"),
    import("../rubric/load-check.ts"),
  ]);
  const assignment = await loadAssignment(options.assignment);
  const reported = selectChecks(assignment, options);
  const tasks: Task[] = [];
  for (const spec of withNeeds(reported, assignment.checks)) tasks.push({ spec, check: await loadCheck(spec) });
  return { assignment, reported, tasks };
}

/** Without the checks that are for archives alone, unless the submission is one. */
export function planFor(plan: Plan, isArchive: boolean): Plan {
  const applies = (spec: CheckSpec): boolean => isArchive || !spec.archivesOnly;
  return { ...plan, reported: plan.reported.filter(applies), tasks: plan.tasks.filter(({ spec }) => applies(spec)) };
}
