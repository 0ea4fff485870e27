/** Joins the results of several runs, such as the shards of one class, into what a single run would have given. */
import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import * as z from "zod";
import { isFolder } from "../config/paths.ts";
import { messageOf, SetupError } from "../errors.ts";
import { withTotals } from "../points.ts";
import { RESULT_SCHEMA, type Result } from "../result.ts";
import { decodeText } from "../text.ts";
import { resultShape } from "./result-shape.ts";
import { compareNames, type Entry, flagDuplicates } from "./roster.ts";
import { ROSTER_FILE, ROSTER_VERSION } from "./shard.ts";

const documentShape = z.object({ schema: z.literal(RESULT_SCHEMA), results: z.array(resultShape) });
const rosterShape = z.object({
  version: z.literal(ROSTER_VERSION),
  submissions: z.array(z.object({ name: z.string(), students: z.array(z.string()), uploader: z.string().optional() })),
});

const MISSING = "Its result is in none of the merged runs. Grade the shard that holds it, and merge again.";

interface Run {
  source: string;
  results: Result[];
  /** Everyone in the class that the run is a part of, where that is known. */
  roster: Entry[];
}

export interface Merged {
  results: Result[];
  warnings: string[];
}

/** Each path is an `--out` folder, or a file of `--format json`. A submission that no run holds becomes an `error`. */
export async function mergeRuns(paths: readonly string[]): Promise<Merged> {
  const runs = await Promise.all(paths.map(readRun));
  const found = distinctResults(runs);
  if (found.length === 0) throw new SetupError("There are no results to merge.");
  const differing = (key: "assignment" | "seed" | "compiler"): string | undefined => {
    const values = new Set(found.flatMap((result) => result[key] ?? []));
    return values.size > 1 ? `The runs differ in their ${key}: ${[...values].join("; ")}.` : undefined;
  };
  const otherAssignment = differing("assignment");
  if (otherAssignment) throw new SetupError(`${otherAssignment} They cannot share a gradebook.`);

  const everyone = runs.flatMap(({ roster }) => roster);
  const expected = new Map(everyone.map((entry) => [entry.name, entry]));
  for (const { submission } of found) expected.delete(submission);
  const missing = [...expected.values()].map((entry) => missingResult(entry, found[0]));
  const warnings = [differing("seed"), differing("compiler")].filter((warning) => warning !== undefined);
  if (missing.length > 0) warnings.push(`A shard is missing: no result for ${[...expected.keys()].join(", ")}.`);
  const results = [...found, ...missing].sort((a, b) => compareNames(a.submission, b.submission));
  // Without a class list, as in a file of JSON, the notes know of accounts and absent classmates that we do not.
  const knowsClass = runs.every(({ roster }) => roster.length > 0);
  return { results: knowsClass ? flagDuplicates(results, everyone) : results, warnings };
}

function distinctResults(runs: readonly Run[]): Result[] {
  const seen = new Map<string, { source: string; result: Result }>();
  for (const { source, results } of runs) {
    for (const result of results) {
      const earlier = seen.get(result.submission);
      if (!earlier) seen.set(result.submission, { source, result });
      else if (!isDeepStrictEqual({ ...earlier.result, timing: 0 }, { ...result, timing: 0 })) {
        throw new SetupError(
          `${earlier.source} and ${source} hold different results for ${result.submission}. Leave out the older run.`,
        );
      }
    }
  }
  return [...seen.values()].map(({ result }) => result);
}

/** Keeps the student in the gradebook, with the checks that a classmate was given and no verdict on any. */
function missingResult({ name, students }: Entry, classmate: Result): Result {
  const { assignment, seed } = classmate;
  const rubrics = classmate.rubrics.map((rubric) => ({
    ...rubric,
    checks: rubric.checks.map(({ id, title, maxScore, visibility }) => {
      return { id, title, status: "error" as const, score: 0, maxScore, message: MISSING, visibility };
    }),
  }));
  const facts = { submission: name, students, status: "error" as const, score: 0, maxScore: 0, seed, notes: [] };
  return withTotals({ ...facts, rubrics, assignment, message: MISSING });
}

async function readRun(source: string): Promise<Run> {
  if (!existsSync(source)) throw new SetupError(`${source} does not exist.`);
  const file = isFolder(source) ? join(source, "results.json") : source;
  if (!existsSync(file)) {
    throw new SetupError(`${source} holds no results.json. If its run was interrupted, run it again to finish it.`);
  }
  const { results } = await readJson(file, documentShape, "results");
  const rosterFile = join(source, ROSTER_FILE);
  const roster = existsSync(rosterFile) ? (await readJson(rosterFile, rosterShape, "a class list")).submissions : [];
  return { source, results, roster };
}

/** Returns the data as it was written, since a parsed copy would have its keys in another order. */
async function readJson<Shape>(path: string, shape: z.ZodType<Shape>, what: string): Promise<Shape> {
  const text = decodeText(await readFile(path));
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw new SetupError(`${path} is not JSON: ${messageOf(error)}`);
  }
  const [issue] = shape.safeParse(data).error?.issues ?? [];
  if (!issue) return data as Shape;
  const place = issue.path.length > 0 ? `${issue.path.join(".")}: ` : "";
  throw new SetupError(`${path} does not hold ${what} that this version can read (${place}${issue.message}).`);
}
