/** Splits Moodle's and Canvas's bulk downloads, in which each name says whose it is. */
import { moodleName, siteName } from "../names.ts";
import { groupBy, joinPath } from "../paths.ts";
import { type Child, holdsWork, membersFrom, type Roll, uploadsOf } from "./members.ts";

/** Undefined when the names are not a site's. */
export function splitDownload(children: Child[]): Roll | undefined {
  const marked = children.flatMap((child) => {
    const site = siteName(child.name);
    return site ? [{ child, site }] : [];
  });
  // A student's own name for a file can look like Canvas's, but not most names in a folder.
  const isCanvas = marked.length > Math.max(1, children.length / 2);
  if (!isCanvas && !marked.some(({ child }) => moodleName(child.name))) return undefined;

  // Moodle also stores what was typed into its page, under other names than `_file`.
  const uploads = marked.filter(({ site }) => !/_assignsubmission_(?!file)/.test(site.owner));
  const members = [...groupBy(uploads, ({ site }) => site.owner)].flatMap(([owner, own]) => {
    const files = own.flatMap(({ child, site }) =>
      child.files.length === 0
        ? [{ inner: child.name, name: site.file }]
        : child.files.map((file) => ({ inner: `${child.name}/${file}`, name: joinPath(site.file, file) })),
    );
    const together = own.length === 1 ? own[0].child.name : owner;
    return uploadsOf(files, together).map((member) => ({ ...member, uploader: own[0].site.uploader }));
  });

  // Staff put late work beside the rest.
  const taken = new Set(uploads.map(({ child }) => child));
  const rest = children.filter((child) => !taken.has(child));
  return {
    members: [...members, ...rest.filter(holdsWork).flatMap(membersFrom)],
    ignored: rest.filter((child) => !holdsWork(child)).map(({ name }) => name),
  };
}
