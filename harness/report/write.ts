/** Writes the reports into a folder. A reader, or a run that is killed, never meets half of a file. */
import { readFile, rm, rmdir } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Result } from "../result.ts";
import { writeAtomically } from "../write-file.ts";
import { formatCsv } from "./csv.ts";
import { htmlPieces } from "./html/index.ts";
import { jsonPieces } from "./json.ts";
import { formatJunit } from "./junit.ts";
import { defuseCommands, inertJson, printable } from "./plain-text.ts";
import { transcriptFiles } from "./transcripts.ts";

/** The results come first, as all the rest can be made again from them. */
const REPORTS = {
  "results.json": jsonPieces,
  "gradebook.csv": formatCsv,
  "junit.xml": formatJunit,
  "report.html": htmlPieces,
};

/** Lists the transcripts, so that the next run removes those of this one and nothing else. */
const INDEX = "index.json";
const INDEX_VERSION = 1;
const TRANSCRIPT_PATH = /^[^./\\][^/\\]*\/[^/\\]+\.txt$/;

export async function writeReportFiles(folder: string, results: readonly Result[]): Promise<void> {
  for (const [name, format] of Object.entries(REPORTS)) await writeAtomically(join(folder, name), format(results));
  await writeTranscripts(join(folder, "transcripts"), results);
}

async function writeTranscripts(folder: string, results: readonly Result[]): Promise<void> {
  const files = transcriptFiles(results, [INDEX]);
  const current = new Set(files.map((file) => file.path));
  for (const path of await listedTranscripts(folder)) {
    if (current.has(path)) continue;
    await rm(join(folder, path), { force: true });
    // This fails, as it should, while the folder holds anything.
    await rmdir(dirname(join(folder, path))).catch(() => undefined);
  }
  const transcripts = files.map(({ path, submission, check }) => ({ path, submission, check }));
  await writeAtomically(join(folder, INDEX), inertJson({ version: INDEX_VERSION, transcripts }));
  for (const { path, text } of files) await writeAtomically(join(folder, path), defuseCommands(printable(text)));
}

async function listedTranscripts(folder: string): Promise<string[]> {
  try {
    const index: { transcripts: { path: string }[] } = JSON.parse(await readFile(join(folder, INDEX), "utf8"));
    return index.transcripts.map(({ path }) => path).filter((path) => TRANSCRIPT_PATH.test(path));
  } catch {
    // With no index that we can read, no file here is known to be ours.
    return [];
  }
}
