/** Reads a submission's name: what the student typed, and what a browser or a course site added to it. */
import { asciiDigits } from "../text.ts";

/** A file or folder as a course site's bulk download names it. */
export interface SiteName {
  /** The part that all of one person's files start with. */
  owner: string;
  /** The site's own id, which is not a student number. */
  uploader: string;
  /** The name that the file was uploaded under; empty for the person's folder. */
  file: string;
}

const MOODLE = /^(.*?_(\d+)_assignsubmission_[a-z]+)(?:_(.*))?$/;
const CANVAS = /^([^_\d]+(?:_[^_\d]+)*?(?:_LATE|_late)?_(\d+))_\d+_(.+)$/;
const STUDENT_ID = /(?<!\d)\d{5,12}(?!\d)/g;
const EXTENSION = String.raw`(?=(\.tar)?\.[a-z0-9]+$|$)`;
/** " (1)" from a browser, " - Copy" and " copy 2" from file managers, and "-1" from Canvas. */
const COPY_MARK = new RegExp(
  String.raw`( ?\(\d{1,3}\)| - Copy| copy( \d{1,2})?|(?<=\d{5})[- ]\d{1,2})${EXTENSION}`,
  "i",
);

export function moodleName(name: string): SiteName | undefined {
  const [, owner, uploader, file = ""] = MOODLE.exec(name) ?? [];
  return owner === undefined ? undefined : { owner, uploader, file };
}

export function siteName(name: string): SiteName | undefined {
  const moodle = moodleName(name);
  if (moodle) return moodle;
  const [, owner, uploader, file] = CANVAS.exec(name) ?? [];
  // Canvas writes a person's name in lower case, which tells it from a student's own `Project_123_456_final.zip`.
  const person = owner?.replace("_LATE", "");
  return person !== undefined && person === person.toLowerCase() ? { owner, uploader, file } : undefined;
}

/** The name that the student gave, with ASCII digits. */
export function ownName(name: string): string {
  const plain = asciiDigits(name.replace(/\p{Cf}/gu, ""));
  const site = siteName(plain);
  // A name that only looks like Canvas's is left whole, since the numbers in it may be the students'.
  const fromSite = site && (moodleName(plain) !== undefined || /\d{5}/.test(site.file));
  return withoutCopyMarks((fromSite ? site.file : plain).trim().replace(/(\.zip){2,}$/i, ".zip"));
}

export function withoutCopyMarks(name: string): string {
  const shorter = name.replace(COPY_MARK, "");
  return shorter === name ? name : withoutCopyMarks(shorter);
}

/** The runs of 5 to 12 digits in the name that the student gave. */
export function studentIds(name: string): string[] {
  return [...new Set(ownName(name).match(STUDENT_ID))];
}

export function isStudentId(text: string): boolean {
  return text.match(STUDENT_ID)?.[0] === text;
}
