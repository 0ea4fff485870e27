/** The text of `autograde.yaml`: a new one that lists every weight, or the user's own with the given settings changed. */
import { readFileSync } from "node:fs";
import { isMap, parseDocument, stringify } from "yaml";
import type { Settings } from "../../config/settings.ts";
import type { Assignment } from "../../rubric/assignment.ts";
import { DEFAULT_ASSIGNMENT } from "../../rubric/default.ts";
import { decodeText } from "../../text.ts";

export type ConfigFlags = Pick<Settings, "base" | "assignment" | "earlier" | "points">;

/** `existing` has been read without a mistake. Its comments and other settings stay. */
export function configText(existing: string | undefined, flags: ConfigFlags, assignment: Assignment): string | Buffer {
  if (existing === undefined) return newConfig(flags, assignment);
  const bytes = readFileSync(existing);
  const changes = [
    ...(["base", "assignment", "earlier"] as const).map((key) => ({ path: [key], value: flags[key] })),
    ...Object.entries(flags.points ?? {}).map(([check, value]) => ({ path: ["points", check], value })),
  ];
  const document = parseDocument(decodeText(bytes));
  const needed = changes.filter(({ path, value }) => value !== undefined && document.getIn(path) !== value);
  if (needed.length === 0) return bytes;
  if (flags.points && !isMap(document.get("points"))) {
    const empty = document.get("points", true) as { comment?: string } | undefined;
    document.set("points", Object.assign(document.createNode({}), { comment: empty?.comment }));
  }
  for (const { path, value } of needed) document.setIn(path, value);
  return document.toString({ lineWidth: 0 });
}

function newConfig(
  { base, assignment: name = DEFAULT_ASSIGNMENT, earlier, points = {} }: ConfigFlags,
  { checks }: Assignment,
): string {
  const setting = (key: string, value: string | undefined, example = ""): string =>
    value === undefined ? `# ${key}: ${example}` : stringify({ [key]: value }, { lineWidth: 0 }).trimEnd();
  const weights = checks.map(({ key, points: own }) =>
    key in points ? `  ${key}: ${points[key]}` : `  # ${key}: ${own}`,
  );
  return `# Settings for autograde. Paths start from this file, and a flag wins over a setting.
version: 1
${setting("assignment", name)}

# The starter tree: a folder, an archive or a git URL[#revision].
${setting("base", base, "../xv6-riscv")}

# Each group's earlier submission, to lay between the base and the new one.
${setting("earlier", earlier, "phase2")}

# The file in which staff settle reviews and override checks.
# overrides: overrides.yaml

# To change a weight, take the # off its line. 0 makes a check advice.
points:
${weights.join("\n")}
`;
}
