/** Splits the files of a class's folder or download into its submissions, by their paths alone. */
import { isMakefile, kindOf } from "./kinds.ts";
import { asciiDigits, moodleName, siteName, studentIds } from "./names.ts";
import { groupBy, joinPath, nameOf } from "./paths.ts";

export interface Member {
  /** Its path within the class's folder or archive. */
  inner: string;
  students: string[];
  uploader?: string;
}

export interface Roll {
  members: Member[];
  ignored: string[];
}

/** A file or folder directly inside the one that is looked at. */
interface Child {
  name: string;
  /** The paths below it; empty for a file. */
  files: string[];
}

const TREE_FOLDER = /^(kernel|user|mkfs)$/i;
const STUDENT_NUMBER = /^\d{5,12}$/;

/** Undefined when the files make up one submission. */
export function splitClass(paths: string[], name: string, form: "folder" | "archive"): Roll | undefined {
  const children = childrenOf(paths);
  const isCode = ({ name, files }: Child): boolean =>
    files.length > 0 ? TREE_FOLDER.test(name) : kindOf(name) === "source";
  const bySite = siteRoll(children);
  if (bySite) return bySite;
  if (
    children.some(isCode) &&
    !isRowOfGroups(
      children.filter((child) => kindOf(child.name) === "archive"),
      children,
    )
  )
    return undefined;

  const units = children.filter(
    (child) => holdsWork(child) || (child.files.length > 0 && studentIds(child.name).length > 0),
  );
  const ignored = children
    .filter((child) => !units.includes(child) && !child.name.startsWith("."))
    .map((child) => child.name);
  // An archive or a folder that bears student ids is theirs, unless it holds other groups' work.
  const isOpen = form === "folder" && studentIds(name).length === 0;
  const parts = units.map((unit) => {
    const inner = unit.files.length > 0 ? splitClass(unit.files, unit.name, isOpen ? "folder" : "archive") : undefined;
    return { unit, inner };
  });
  const members = parts.flatMap(({ unit, inner }) => (inner ? within(unit.name, inner.members) : membersFrom(unit)));
  const isClass =
    new Set(
      members.flatMap(({ students, uploader }) => uploader ?? (students.length > 0 ? students.toSorted().join() : [])),
    ).size > 1 ||
    members.some(({ uploader }) => uploader !== undefined) ||
    (isOpen &&
      !isSeries(units) &&
      (units.some(isArchive) || parts.some(({ inner }) => inner) || units.filter(standsAlone).length > 1));
  if (!isClass) return undefined;
  return {
    members,
    ignored: [
      ...ignored,
      ...parts.flatMap(({ unit, inner }) => inner?.ignored.map((path) => `${unit.name}/${path}`) ?? []),
    ],
  };
}

function childrenOf(paths: string[]): Child[] {
  return [...groupBy(paths, (path) => path.split("/")[0])].map(([name, all]) => ({
    name,
    files: all.filter((path) => path !== name).map((path) => path.slice(name.length + 1)),
  }));
}

/** Moodle's and Canvas's downloads, where each name says whose it is. */
function siteRoll(children: Child[]): Roll | undefined {
  const marked = children.flatMap((child) => {
    const site = siteName(child.name);
    return site ? [{ child, site }] : [];
  });
  const people = groupBy(marked, ({ site }) => site.owner);
  // A student's own name for a file can look like Canvas's, but not most names in a folder.
  const isSite =
    marked.some(({ child }) => moodleName(child.name)) || (people.size > 1 && marked.length > children.length / 2);
  if (!isSite) return undefined;

  const handedIn = [...people].filter(([owner]) => !/_assignsubmission_(?!file)/.test(owner));
  const members = handedIn.flatMap(([owner, own]) => {
    const files = own.flatMap(({ child, site }) =>
      child.files.length === 0
        ? [{ inner: child.name, name: site.file }]
        : child.files.map((file) => ({ inner: `${child.name}/${file}`, name: joinPath(site.file, file) })),
    );
    const whole = own.length === 1 && own[0].child.files.length > 0 ? own[0].child.name : owner;
    return uploadsOf(files, whole).map((member) => ({ ...member, uploader: own[0].site.uploader }));
  });
  const rest = children.filter((child) => !handedIn.some(([, own]) => own.some((one) => one.child === child)));
  const added = rest.filter((child) => holdsWork(child));
  return {
    members: [...members, ...added.flatMap(membersFrom)],
    ignored: rest.filter((child) => !added.includes(child)).map(({ name }) => name),
  };
}

/** One person's files: each archive is a submission, and anything else makes one together. */
function uploadsOf(files: { inner: string; name: string }[], whole: string): Member[] {
  const archives = files.filter(({ name }) => kindOf(name) === "archive");
  const named = archives.filter(({ name }) => studentIds(nameOf(name)).length > 0);
  const hasLooseWork = files.some(({ name }) => ["source", "patch"].includes(kindOf(name)));
  // Beside an archive that bears student ids, one that bears none is a report.
  const chosen = named.length > 0 ? named : archives;
  if (!hasLooseWork && (named.length > 0 || archives.length === 1)) {
    return chosen.map(({ inner, name }) => ({ inner, students: studentIds(nameOf(name)) }));
  }
  const ids = files.flatMap(({ name }) => name.split("/")).map(studentIds);
  return [{ inner: whole, students: ids.find((list) => list.length > 0) ?? [] }];
}

/** A folder that is named by a student number, as in Quera's download, is that student's whatever it holds. */
function membersFrom({ name, files }: Child): Member[] {
  const own = studentIds(name);
  if (files.length === 0) return [{ inner: name, students: own }];
  const members = uploadsOf(
    files.map((file) => ({ inner: `${name}/${file}`, name: file })),
    name,
  );
  if (!STUDENT_NUMBER.test(asciiDigits(name))) {
    return members.map((member) => ({
      ...member,
      students: member.inner === name && own.length > 0 ? own : member.students.length > 0 ? member.students : own,
    }));
  }
  return members.map((member) => ({ ...member, students: [...new Set([...member.students, ...own])] }));
}

function within(folder: string, members: Member[]): Member[] {
  return members.map((member) => ({ ...member, inner: `${folder}/${member.inner}` }));
}

function holdsWork({ name, files }: Child): boolean {
  if (files.length === 0) return ["archive", "patch"].includes(kindOf(name));
  return files.some((file) => ["archive", "patch", "source"].includes(kindOf(`${name}/${file}`)));
}

function isArchive({ name, files }: Child): boolean {
  return files.length === 0 && kindOf(name) === "archive";
}

function standsAlone({ name, files }: Child): boolean {
  if (files.length === 0) return kindOf(name) === "patch";
  return files.some((file) => isMakefile(file) || /(^|\/)kernel\//i.test(file) || kindOf(file) === "archive");
}

/** Patches that are numbered are steps of one submission. */
function isSeries(units: Child[]): boolean {
  return units.every(
    ({ name }) => kindOf(name) === "patch" && /(?<!\d)\d{1,4}(?!\d)/.test(name) && studentIds(name).length === 0,
  );
}

/** A stray source file among many groups' archives does not make them one submission. */
function isRowOfGroups(archives: Child[], children: Child[]): boolean {
  const groups = new Set(archives.map(({ name }) => studentIds(name).toSorted().join()).filter(Boolean));
  return groups.size > 1 && !children.some(({ name, files }) => files.length > 0 && TREE_FOLDER.test(name));
}
