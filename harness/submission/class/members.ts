/** Decides which of one person's files make up a submission, and whose it is. */

import { asciiDigits } from "../../text.ts";
import { type Kind, kindOf } from "../kinds.ts";
import { studentIds } from "../names.ts";
import { groupBy, nameOf } from "../paths.ts";

export interface Member {
  /** Its path within the class's folder or archive. */
  inner: string;
  students: string[];
  uploader?: string;
}

export interface Roll {
  members: Member[];
  /** What is no submission. */
  ignored: string[];
}

/** A file or folder directly inside the one that is looked at. */
export interface Child {
  name: string;
  /** The paths below it; empty for a file. */
  files: string[];
}

export function childrenOf(paths: string[]): Child[] {
  return [...groupBy(paths, (path) => path.split("/", 1)[0])].map(([name, all]) => ({
    name,
    files: all.filter((path) => path !== name).map((path) => path.slice(name.length + 1)),
  }));
}

export function isFileOf(kind: Kind, { name, files }: Child): boolean {
  return files.length === 0 && kindOf(name) === kind;
}

export function holdsWork(child: Child): boolean {
  const isWork = (file: string): boolean => ["archive", "patch", "source"].includes(kindOf(`${child.name}/${file}`));
  return isFileOf("archive", child) || isFileOf("patch", child) || child.files.some(isWork);
}

/** Each archive is a submission. Anything else makes one together, even with no code, so that nobody is lost. */
export function uploadsOf(files: { inner: string; name: string }[], together: string): Member[] {
  const archives = files.filter(({ name }) => kindOf(name) === "archive");
  const named = archives.filter(({ name }) => studentIds(nameOf(name)).length > 0);
  const hasLooseWork = files.some(({ name }) => ["source", "patch"].includes(kindOf(name)));
  const isReport = ({ name }: { name: string }): boolean => /report|doc|گزارش/i.test(nameOf(name));
  // Beside an archive that bears student ids, one that bears none is taken for a report.
  const candidates = named.length > 0 ? named : archives;
  const chosen = candidates.every(isReport) ? candidates : candidates.filter((file) => !isReport(file));
  if (!hasLooseWork && (named.length > 0 || chosen.length === 1)) {
    return chosen.map(({ inner, name }) => ({ inner, students: studentIds(nameOf(name)) }));
  }
  const names = [...new Set(files.map(({ name }) => name.split("/", 1)[0]))];
  return [{ inner: together, students: names.map(studentIds).find((ids) => ids.length > 0) ?? [] }];
}

export function membersFrom({ name, files }: Child): Member[] {
  const own = studentIds(name);
  if (files.length === 0) return [{ inner: name, students: own }];
  const uploads = files.map((file) => ({ inner: `${name}/${file}`, name: file }));
  // Quera names the folder by the number of the student who uploaded, whatever the file's name says.
  const isNumber = own[0] === asciiDigits(name);
  return uploadsOf(uploads, name).map(({ inner, students }) => {
    if (isNumber) return { inner, students: [...new Set([...students, ...own])] };
    return { inner, students: students.length === 0 || (inner === name && own.length > 0) ? own : students };
  });
}
