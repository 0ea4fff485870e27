/** Decides which of an assignment's checks a run reports, and which more it must run for their sake. */
import { SetupError } from "../errors.ts";
import type { Assignment, CheckSpec } from "./assignment.ts";
import { didYouMean } from "./suggest.ts";

export interface Choice {
  only?: readonly string[];
  points?: Readonly<Record<string, number>>;
}

/** In the assignment's order, with `points` applied. Throws a `SetupError` for a name that the assignment lacks. */
export function selectChecks({ id, checks }: Assignment, { only, points = {} }: Choice): CheckSpec[] {
  const keys = checks.map(({ key }) => key);
  const requireKnown = (setting: string, names: readonly string[], known: string[]): void => {
    const name = names.find((each) => !known.includes(each));
    if (name === undefined) return;
    throw new SetupError(`${setting} names \`${name}\`, which ${id} does not have.${didYouMean(name, known)}`);
  };
  requireKnown("--only", only ?? [], [...new Set(checks.map(({ rubric }) => rubric.id)), ...keys]);
  requireKnown("`points`", Object.keys(points), keys);

  return checks
    .filter(({ key, rubric, onRequest }) =>
      only ? only.includes(key) || only.includes(rubric.id) : !onRequest || points[key] > 0,
    )
    .map((check) => ({ ...check, points: points[check.key] ?? check.points }));
}

/** The checks and all that they need, each after its needs. */
export function withNeeds(selected: readonly CheckSpec[], all: readonly CheckSpec[]): CheckSpec[] {
  const ordered = new Map<string, CheckSpec>();
  const visit = (check: CheckSpec): void => {
    if (ordered.has(check.key)) return;
    for (const need of all) if (check.needs.includes(need.key)) visit(need);
    ordered.set(check.key, check);
  };
  for (const check of selected) visit(check);
  return [...ordered.values()];
}
