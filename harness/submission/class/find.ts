/** Tells a class from a single submission, and lists a class's submissions. Nothing is unpacked. */
import { existsSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { SubmissionError } from "../../errors.ts";
import { kindOf } from "../kinds.ts";
import { Budget, classLimits } from "../limits.ts";
import { studentIds } from "../names.ts";
import { groupBy } from "../paths.ts";
import { Archives } from "../upload/archive.ts";
import { locate } from "../upload/locate.ts";
import { noteOn } from "../wording.ts";
import type { Roll } from "./members.ts";
import { splitClass } from "./roll.ts";

export interface Found {
  /** For `loadSubmission`. It may lead into a class's archive, and so need not exist on the host. */
  path: string;
  /** Unique among those found. */
  name: string;
  students: string[];
  /** Who sent it, by the course site's own id. */
  uploader?: string;
}

/** Each path is a submission, a folder of them, or a course site's download. Throws a `SetupError` for a wrong path. */
export async function findSubmissions(paths: readonly string[]): Promise<{ submissions: Found[]; notes: string[] }> {
  const found: Found[] = [];
  const notes: string[] = [];
  for (const path of paths) {
    const { members, ignored } = await membersOf(path);
    for (const { inner, ...member } of members) {
      const full = inner === "" ? path : join(path, inner);
      found.push({ ...member, path: full, name: basename(resolve(full)) });
    }
    notes.push(...noteOn(`In ${path}, these are no submissions and were passed over`, ignored));
  }
  const distinct = [...groupBy(found, ({ path }) => resolve(path)).values()].map(([first]) => first);
  return { submissions: withUniqueNames(distinct), notes };
}

function membersOf(path: string): Promise<Roll> {
  const name = basename(resolve(path));
  const alone = { members: [{ inner: "", students: studentIds(name) }], ignored: [] };
  const size = existsSync(path) && statSync(path).isFile() ? statSync(path).size : undefined;
  return Archives.during(async (archives) => {
    const { form, entries } = await locate(path, archives, new Budget(classLimits(size)), true);
    const paths = entries.map((entry) => entry.path).filter((file) => kindOf(file) !== "litter");
    return (form !== "file" && splitClass(paths.sort(), name, form)) || alone;
  }).catch((error) => {
    if (!(error instanceof SubmissionError)) throw error;
    // Loading it says what is wrong, in a result of its own.
    return alone;
  });
}

/** Namesakes get as many of the folders above them as it takes to tell them apart. */
function withUniqueNames(found: Found[]): Found[] {
  return [...groupBy(found, ({ name }) => name).values()].flatMap((namesakes) => {
    const parts = namesakes.map(({ path }) => resolve(path).split(/[/\\]/));
    const names = (count: number): string[] => parts.map((folders) => folders.slice(-count).join("/"));
    let count = 1;
    while (new Set(names(count)).size < namesakes.length && parts.some(({ length }) => length > count)) count++;
    const unique = names(count);
    return namesakes.map((one, index) => ({ ...one, name: unique[index] }));
  });
}
