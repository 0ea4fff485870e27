/** The mistakes in an assignment that its schema cannot see: repeated ids, names that lead nowhere, and circles. */
import { statSync } from "node:fs";
import { basename, resolve } from "node:path";
import type { AssignmentFile } from "./schema.ts";
import { stepMistakes } from "./steps/review.ts";
import { didYouMean } from "./suggest.ts";
import { shownPath, type YamlPath } from "./yaml-file.ts";

/** The length of a name in an xv6 directory. */
const NAME_BYTES = 14;

export interface Mistake {
  path: YamlPath;
  problem: string;
}

/** `folder` is the one that the file's paths start from. */
export function assignmentMistakes(assignment: AssignmentFile, folder: string): Mistake[] {
  const mistakes = [...repeatedIds(assignment.rubrics, ["rubrics"]), ...probeMistakes(assignment.probes, [], folder)];
  const needs: Need[] = [];
  const keys: string[] = [];
  for (const [rubricIndex, rubric] of assignment.rubrics.entries()) {
    mistakes.push(...repeatedIds(rubric.checks, ["rubrics", rubricIndex, "checks"]));
    for (const [checkIndex, check] of rubric.checks.entries()) {
      const route = ["rubrics", rubricIndex, "checks", checkIndex];
      const from = `${rubric.id}/${check.id}`;
      keys.push(from);
      mistakes.push(...probeMistakes(check.probes, route, folder));
      if (check.check) mistakes.push(...missingFile(resolve(folder, check.check.split("#")[0]), [...route, "check"]));
      for (const { path, problem } of check.steps ? stepMistakes(check.steps) : []) {
        mistakes.push({ path: [...route, "steps", ...path], problem });
      }
      for (const [index, name] of check.needs?.entries() ?? []) {
        const to = name.includes("/") ? name : `${rubric.id}/${name}`;
        needs.push({ from, to, name, path: [...route, "needs", index] });
      }
    }
  }
  return [...mistakes, ...needMistakes(needs, keys)];
}

function repeatedIds(parts: readonly { id: string }[], route: YamlPath): Mistake[] {
  return parts.flatMap(({ id }, index) =>
    parts.findIndex((part) => part.id === id) < index
      ? [{ path: [...route, index, "id"], problem: `The id \`${id}\` is used twice.` }]
      : [],
  );
}

function missingFile(file: string, path: YamlPath): Mistake[] {
  if (statSync(file, { throwIfNoEntry: false })?.isFile()) return [];
  return [{ path, problem: `There is no file ${shownPath(file)}.` }];
}

function probeMistakes(probes: readonly string[] | undefined, route: YamlPath, folder: string): Mistake[] {
  return (probes ?? []).flatMap((file, index) => {
    const path = [...route, "probes", index];
    const name = basename(file, ".c");
    if (/^[\w.-]+$/.test(name) && name.length <= NAME_BYTES) return missingFile(resolve(folder, file), path);
    return [{ path, problem: `A probe's name is up to ${NAME_BYTES} letters, digits and dashes; \`${name}\` is not.` }];
  });
}

interface Need {
  from: string;
  to: string;
  /** As it was written. */
  name: string;
  path: YamlPath;
}

function needMistakes(needs: Need[], keys: string[]): Mistake[] {
  return needs.flatMap(({ from, to, name, path }) => {
    if (!keys.includes(to)) return [{ path, problem: `There is no check \`${name}\`.${didYouMean(name, keys)}` }];
    const reached = new Set([to]);
    for (const key of reached) for (const need of needs) if (need.from === key) reached.add(need.to);
    return reached.has(from) ? [{ path, problem: `\`${from}\` comes to need itself through \`${to}\`.` }] : [];
  });
}
