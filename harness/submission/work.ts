/** Reads the work in an upload, or says why there is none. */
import { SubmissionError } from "../errors.ts";
import { type Contents, readContents, readTextFile } from "./contents.ts";
import { kindOf, summaryPath } from "./kinds.ts";
import { MAX_FILE_BYTES } from "./limits.ts";
import { notAnArchive } from "./upload/format.ts";
import type { Upload } from "./upload/index.ts";
import { listOf } from "./wording.ts";

export async function readWork({ name, form, entries }: Upload): Promise<Contents> {
  const contents = await readContents(entries);
  if (contents.sources.length + contents.patches.length > 0) return contents;

  // A patch may have any name.
  const { looksLikePatch } = await import("./patch/parse.ts");
  const others = entries.filter(({ path, size }) => kindOf(path) === "other" && size <= MAX_FILE_BYTES);
  for (const entry of others
    .filter(({ path }) => form === "file" || /(^|\/)[^./]+(\.txt|\.eml)?$/i.test(path))
    .slice(0, 8)) {
    const file = await readTextFile(entry);
    if (looksLikePatch(file.text)) contents.patches.push(file);
  }
  if (contents.patches.length > 0) return contents;

  if (form === "file" && others.length > 0) throw await notAnArchive(await others[0].read(), name);
  const held =
    form === "file" || entries.length === 0 ? "" : `, only ${listOf(entries.map(({ path }) => summaryPath(path)))}`;
  throw new SubmissionError(`${name} holds no source file and no patch${held}.`);
}
