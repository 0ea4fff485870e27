/** Tells a class's folder or download from a single submission, and splits it, by its paths alone. */
import { isMakefile, kindOf } from "../kinds.ts";
import { studentIds } from "../names.ts";
import { type Child, childrenOf, holdsWork, isFileOf, type Member, membersFrom, type Roll } from "./members.ts";
import { splitDownload } from "./sites.ts";

const TREE_FOLDER = /^(kernel|user|mkfs)$/i;
/** What one group calls the archives inside its own. */
const PART_NAME = /kernel|user|mkfs|code|src|source|test|phase|part|report|doc|shot|old|backup|گزارش/i;
/** So many archives in one that bears no student id make it a class's. */
const MIN_UNNAMED_MEMBERS = 3;
/** Folders between the top of a download and a person's own. */
const MAX_DEPTH = 4;

/**
 * Undefined when the files make up one submission. Whatever bears student ids is one group's unless several groups' ids
 * are found in it. Any other folder is a class if it holds archives or several trees, and an archive if it holds many.
 */
export function splitClass(paths: string[], name: string, form: "folder" | "archive", depth = 0): Roll | undefined {
  const children = childrenOf(paths);
  const download = splitDownload(children);
  if (download) return download;
  if (depth === MAX_DEPTH || children.some(({ name, files }) => files.length > 0 && TREE_FOLDER.test(name)))
    return undefined;

  const isOpen = form === "folder" && studentIds(name).length === 0;
  const units = children.filter(isUnit);
  const rolls = units.map(({ name, files }) =>
    files.length > 0 ? splitClass(files, name, isOpen ? "folder" : "archive", depth + 1) : undefined,
  );
  const members = units.flatMap((unit, index) => {
    const inner = rolls[index]?.members.map((member) => ({ ...member, inner: `${unit.name}/${member.inner}` }));
    return inner ?? membersFrom(unit);
  });

  const hasSources = children.some((child) => isFileOf("source", child));
  const holdsSeveral =
    rolls.some(Boolean) || units.some((unit) => isFileOf("archive", unit)) || units.filter(standsAlone).length > 1;
  const unnamed = units.filter((unit) => isFileOf("archive", unit) && !PART_NAME.test(unit.name));
  const isClass =
    countGroups(members) > 1 ||
    (studentIds(name).length === 0 && !hasSources && unnamed.length >= MIN_UNNAMED_MEMBERS) ||
    (units.length === 1 && rolls[0] !== undefined && !hasSources && studentIds(name).length === 0) ||
    members.some(({ uploader }) => uploader !== undefined) ||
    (form === "folder" && depth === 0 && !hasSources && units.length === 1 && isFileOf("archive", units[0])) ||
    (isOpen && !hasSources && holdsSeveral && !isSeries(units, children));
  if (!isClass) return undefined;
  const ignored = [
    ...children.filter((child) => !isUnit(child) && !child.name.startsWith(".")).map((child) => child.name),
    ...units.flatMap((unit, index) => rolls[index]?.ignored.map((path) => `${unit.name}/${path}`) ?? []),
  ];
  return { members, ignored };
}

/** A student's folder counts even with no code in it, so that they get a result that says so. */
function isUnit(child: Child): boolean {
  return holdsWork(child) || (child.files.length > 0 && studentIds(child.name).length > 0);
}

/** How many groups have no student in common. */
function countGroups(members: Member[]): number {
  const seen = new Set<string>();
  return members.filter(({ students }) => {
    const isNew = students.length > 0 && !students.some((id) => seen.has(id));
    for (const id of students) seen.add(id);
    return isNew;
  }).length;
}

function standsAlone(child: Child): boolean {
  const isSign = (file: string): boolean =>
    isMakefile(file) || /(^|\/)kernel\//i.test(file) || kindOf(file) === "archive";
  return isFileOf("patch", child) || child.files.some(isSign);
}

/** Patches that are numbered, or listed in a `series` file, are steps of one submission. */
function isSeries(units: Child[], children: Child[]): boolean {
  const isListed = children.some(({ name }) => name === "series");
  return units.every((unit) => isFileOf("patch", unit) && (isListed || /^(v\d+-)?\d{1,4}\D/.test(unit.name)));
}
