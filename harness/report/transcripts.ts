/** Names a file for each check's console, safely on any file system, whatever the submission is called. */
import type { Result } from "../result.ts";

/** At four bytes a character, and with a suffix, this stays within the usual 255 bytes for a name. */
const NAME_CHARACTERS = 56;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

export interface TranscriptFile {
  /** `folder/file`, under the transcripts' own folder. */
  path: string;
  submission: string;
  check: string;
  /** As the kernel printed it. */
  text: string;
}

export function transcriptFiles(results: readonly Result[], reserved: readonly string[]): TranscriptFile[] {
  const folders = new Set(reserved);
  return results.flatMap(({ submission, rubrics }) => {
    const folder = uniqueName(submission, folders);
    const files = new Set<string>();
    return rubrics.flatMap((rubric) =>
      rubric.checks.flatMap(({ id, transcript }) => {
        if (!transcript) return [];
        const path = `${folder}/${uniqueName(`${rubric.id}.${id}`, files)}.txt`;
        return [{ path, submission, check: `${rubric.id}/${id}`, text: transcript }];
      }),
    );
  });
}

/** Adds the name to `taken`. Names that differ only in case or composition count as one, as they do on macOS. */
function uniqueName(wanted: string, taken: Set<string>): string {
  const letters = [...wanted.normalize("NFC").replace(/[^\p{L}\p{N}._-]/gu, "_")].slice(0, NAME_CHARACTERS).join("");
  const stem = letters.replace(/^[.-]|\.$/g, "_").replace(WINDOWS_DEVICE, "_$&") || "_";
  for (let copy = 1; ; copy++) {
    const name = copy === 1 ? stem : `${stem}-${copy}`;
    const key = name.toUpperCase().toLowerCase();
    if (taken.has(key)) continue;
    taken.add(key);
    return name;
  }
}
