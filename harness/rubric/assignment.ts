/** Reads an assignment's YAML into a flat list of checks, each with its defaults filled in and its paths resolved. */
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { SetupError } from "../errors.ts";
import { packagePath } from "../package-root.ts";
import type { Visibility } from "../result.ts";
import { DEFAULT_ASSIGNMENT } from "./default.ts";
import { assignmentMistakes } from "./mistakes.ts";
import {
  type AssignmentFile,
  assignmentSchema,
  type CheckEntry,
  type GuestLimits,
  type MachineSettings,
} from "./schema.ts";
import type { Step } from "./steps/schema.ts";
import { didYouMean } from "./suggest.ts";
import { openYamlFile, type YamlFile, type YamlPath } from "./yaml-file.ts";

const FILE_NAME = "assignment.yaml";

export interface Assignment {
  id: string;
  /** The YAML files that it was read from. */
  files: string[];
  /** Paths in the tree, each with the place that names it. */
  restore: { path: string; place: string }[];
  checks: CheckSpec[];
}

export interface CheckSpec {
  /** `rubric/check`. */
  key: string;
  rubric: { id: string; title: string };
  id: string;
  title: string;
  points: number;
  hint?: string;
  /** Keys. */
  needs: string[];
  visibility: Visibility;
  onRequest: boolean;
  archivesOnly: boolean;
  machine: MachineSettings;
  limits: GuestLimits;
  /** Absolute paths. */
  probes: string[];
  programs: string[];
  options: Record<string, unknown>;
  body: { steps: Step[]; partialCredit: boolean } | ModuleBody;
}

export interface ModuleBody {
  file: string;
  export: string;
  /** Where the YAML names it. */
  place: string;
}

export function bundledAssignments(): string[] {
  return readdirSync(packagePath("rubrics"))
    .filter((name) => existsSync(packagePath("rubrics", name, FILE_NAME)))
    .sort();
}

/** Takes a bundled name, a YAML file, or a folder that holds `assignment.yaml`. Any mistake is a `SetupError`. */
export async function loadAssignment(name: string = DEFAULT_ASSIGNMENT): Promise<Assignment> {
  const path = assignmentPath(name);
  const yaml = await openYamlFile(path, assignmentSchema);
  const folder = dirname(path);
  const mistakes = assignmentMistakes(yaml.value, folder);
  if (mistakes.length > 0)
    throw new SetupError(mistakes.map((each) => `${yaml.place(each.path)}: ${each.problem}`).join("\n"));

  const lenders = new Map<string, Assignment>();
  const checks: CheckSpec[] = [];
  for (const [rubricIndex, rubric] of yaml.value.rubrics.entries()) {
    for (const [checkIndex, entry] of rubric.checks.entries()) {
      const route = ["rubrics", rubricIndex, "checks", checkIndex];
      const borrowed =
        entry.use === undefined ? undefined : await borrow(entry.use, yaml.place([...route, "use"]), lenders);
      checks.push(resolveCheck({ yaml, folder, route, rubric, entry, borrowed }));
    }
  }
  rejectProbeClash(checks, yaml.place([]));
  return {
    id: yaml.value.id,
    files: [path, ...[...lenders.values()].flatMap(({ files }) => files)],
    restore: (yaml.value.restore ?? []).map((file, index) => ({ path: file, place: yaml.place(["restore", index]) })),
    checks,
  };
}

/** The name under which a probe is typed at the shell. */
export function probeName(path: string): string {
  return basename(path, ".c");
}

function assignmentPath(name: string): string {
  const bundled = bundledAssignments();
  if (bundled.includes(name)) return packagePath("rubrics", name, FILE_NAME);
  const found = statSync(name, { throwIfNoEntry: false });
  if (found || !/^[\w-]+$/.test(name)) return resolve(found?.isDirectory() ? join(name, FILE_NAME) : name);
  throw new SetupError(`\`${name}\` is neither a bundled assignment nor a file.${didYouMean(name, bundled)}`);
}

async function borrow(use: string, place: string, lenders: Map<string, Assignment>): Promise<CheckSpec> {
  const [name, ...key] = use.split("/");
  const bundled = bundledAssignments();
  if (!bundled.includes(name)) {
    throw new SetupError(`${place}: \`${name}\` is not a bundled assignment.${didYouMean(name, bundled)}`);
  }
  const lender = lenders.get(name) ?? (await loadAssignment(name));
  lenders.set(name, lender);
  const check = lender.checks.find((each) => each.key === key.join("/"));
  if (check) return check;
  const known = lender.checks.map((each) => `${name}/${each.key}`);
  throw new SetupError(`${place}: There is no check \`${use}\`.${didYouMean(use, known)}`);
}

interface Source {
  yaml: YamlFile<AssignmentFile>;
  folder: string;
  route: YamlPath;
  rubric: AssignmentFile["rubrics"][number];
  entry: CheckEntry;
  borrowed?: CheckSpec;
}

/** A borrowed check brings what it takes to run. Its points, needs, visibility and FPU are the borrower's to say. */
function resolveCheck(source: Source): CheckSpec {
  const { yaml, folder, rubric, entry, borrowed } = source;
  const assignment = yaml.value;
  const probes = [...(assignment.probes ?? []), ...(entry.probes ?? [])].map((file) => resolve(folder, file));
  const harts = borrowed?.machine.harts;
  return {
    key: `${rubric.id}/${entry.id}`,
    rubric: { id: rubric.id, title: rubric.title ?? rubric.id },
    id: entry.id,
    title: entry.title ?? borrowed?.title ?? entry.id,
    points: entry.points,
    hint: entry.hint ?? borrowed?.hint,
    needs: (entry.needs ?? []).map((need) => (need.includes("/") ? need : `${rubric.id}/${need}`)),
    visibility: entry.visibility ?? rubric.visibility ?? assignment.visibility ?? "visible",
    onRequest: entry.onRequest ?? false,
    archivesOnly: entry.archivesOnly ?? rubric.archivesOnly ?? borrowed?.archivesOnly ?? false,
    machine: { ...assignment.machine, ...rubric.machine, ...(harts && { harts }), ...entry.machine },
    limits: { ...assignment.limits, ...rubric.limits, ...borrowed?.limits, ...entry.limits },
    probes: [...new Set([...probes, ...(borrowed?.probes ?? [])])],
    programs: [...(entry.programs ?? []), ...(borrowed?.programs ?? [])],
    options: { ...borrowed?.options, ...entry.with },
    body: borrowed?.body ?? ownBody(source),
  };
}

function ownBody({ yaml, folder, route, entry }: Source): CheckSpec["body"] {
  if (entry.steps) return { steps: entry.steps, partialCredit: entry.partialCredit ?? false };
  const [file, name] = String(entry.check).split("#");
  return { file: resolve(folder, file), export: name, place: yaml.place([...route, "check"]) };
}

function rejectProbeClash(checks: CheckSpec[], place: string): void {
  const byName = new Map<string, string>();
  for (const path of checks.flatMap(({ probes }) => probes)) {
    const other = byName.get(probeName(path)) ?? path;
    if (other !== path) throw new SetupError(`${place}: The probes ${other} and ${path} have one name on the disk.`);
    byName.set(probeName(path), path);
  }
}
