/** The zip that Gradescope builds its container from: two scripts, the settings, the base, the assignment, the grader. */
import { dirname, relative } from "node:path";
import { buffer } from "node:stream/consumers";
import { stringify } from "yaml";
import { ZipFile } from "yazl";
import { ancestors, isWithin } from "../../config/paths.ts";
import { quote } from "../../grade/command.ts";
import { packagePath } from "../../package-root.ts";
import { assignmentFiles } from "../../rubric/files.ts";
import { warn } from "../terminal.ts";
import { BASE_ARCHIVE, baseArchive, type Course, type Files, GRADER_ARCHIVE, graderArchive } from "./course.ts";

export const BUNDLE_NAME = "gradescope.zip";

/** Any fixed date keeps the zip the same from one `init` to the next. */
const ZIP_DATE = new Date(2020, 0, 1);

/** Fetched from Node's own site where the image has an older one, as every Ubuntu LTS up to 24.04 does. */
const NODE_VERSION = "v20.20.2";

/** AUTOGRADER_ROOT lets the scripts be tried outside Gradescope. */
const PREAMBLE = `#!/usr/bin/env bash
set -euo pipefail
root=\${AUTOGRADER_ROOT:-/autograder}
export PATH="$root/node/bin:$root/grader/node_modules/.bin:$PATH"
export AUTOGRADE_CACHE=\${AUTOGRADE_CACHE:-$root/cache}
cd "$root/source"
`;

const RUN = `${PREAMBLE}
# Codes 0, 1 and 3 come with results. With none, Gradescope says that the autograder failed, and gives no score.
status=0
autograde grade "$root/submission" --config autograde.yaml --format gradescope > "$root/results.json" || status=$?
[ -s "$root/results.json" ] || exit "$status"
mkdir -p "$root/results"
mv "$root/results.json" "$root/results/results.json"
`;

export async function gradescopeBundle(course: Course): Promise<Uint8Array> {
  const { base, earlier, overrides, build, assignment: _assignment, ...kept } = course.settings;
  for (const [key, value] of Object.entries({ earlier, overrides, build })) {
    if (value !== undefined) warn(`\`${key}\` is left out of the Gradescope bundle.`);
  }
  const { name, files } = carriedAssignment(course);
  const carriesBase = base !== undefined && base !== "practice";
  if (carriesBase) files.set(BASE_ARCHIVE, await baseArchive(base));
  if (course.install === undefined) files.set(GRADER_ARCHIVE, graderArchive());
  files.set("autograde.yaml", stringify({ assignment: name, base: carriesBase ? BASE_ARCHIVE : base, ...kept }));

  const zip = new ZipFile();
  const scripts = { "setup.sh": setupScript(course, carriesBase), run_autograder: RUN };
  for (const [path, content] of [...Object.entries(scripts), ...files]) {
    const mode = path in scripts ? 0o100755 : 0o100644;
    zip.addBuffer(Buffer.from(content), path, { mtime: ZIP_DATE, mode, forceDosTimestamp: true });
  }
  zip.end();
  return buffer(zip.outputStream);
}

/** A course's own files, laid out under assignment/ as they stand to each other, and the name to load them by. */
function carriedAssignment({ assignment }: Course): { name: string; files: Files } {
  const isOwn = (path: string): boolean => !isWithin(path, packagePath("rubrics"));
  const [yaml] = assignment.files;
  if (!isOwn(yaml)) return { name: assignment.id, files: new Map() };
  const own = [...assignmentFiles(assignment)].filter(([path]) => isOwn(path));
  const top = ancestors(dirname(yaml)).find((folder) => own.every(([path]) => isWithin(path, folder))) as string;
  const carried = (path: string): string => `assignment/${relative(top, path)}`;
  return { name: carried(yaml), files: new Map(own.map(([path, bytes]) => [carried(path), bytes])) };
}

function setupScript({ install }: Course, carriesBase: boolean): string {
  const source = install === undefined ? `"$root/source/${GRADER_ARCHIVE}"` : quote(install);
  const trial = `
# Grading the starter shows a wrong set-up now, and leaves its objects in the cache for each submission.
autograde grade ${BASE_ARCHIVE} --config autograde.yaml || [ $? -eq 1 ]
`;
  return `${PREAMBLE}
export DEBIAN_FRONTEND=noninteractive
apt-get update
apt-get install -y --no-install-recommends gcc-riscv64-unknown-elf curl ca-certificates${install === undefined ? "" : " git"}

if ! { command -v npm && node -e 'process.exit(parseInt(process.versions.node) >= 20 ? 0 : 1)'; } > /dev/null 2>&1; then
  arch=$(uname -m | sed 's/x86_64/x64/; s/aarch64/arm64/')
  mkdir -p "$root/node"
  curl -fsSL "https://nodejs.org/dist/${NODE_VERSION}/node-${NODE_VERSION}-linux-$arch.tar.gz" |
    tar -xz --strip-components=1 -C "$root/node"
  hash -r
fi
npm install --no-audit --no-fund --prefix "$root/grader" ${source}
${carriesBase ? trial : ""}`;
}
