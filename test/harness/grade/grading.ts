/** Grades the practice kernel, or changes to it, under the assignments in fixtures/. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { grade } from "../../../harness/index.ts";
import { ROOT } from "../../support/command.ts";

export const BASE = join(ROOT, "kernel-patches", "base");

export const fixture = (name) => join(ROOT, "test", "harness", "grade", "fixtures", name);

export const baseFile = (path) => readFileSync(join(BASE, path), "utf8");

/** The result, with its `checks` by `rubric/check`. */
export async function gradeWith(assignment, path = BASE, options = {}) {
  const result = await grade(path, { assignment, base: "practice", ...options });
  const checks = result.rubrics.flatMap((rubric) => rubric.checks.map((check) => [`${rubric.id}/${check.id}`, check]));
  return { ...result, checks: Object.fromEntries(checks) };
}

export const statusesOf = ({ checks }) =>
  Object.fromEntries(Object.entries(checks).map(([key, { status }]) => [key, status]));
