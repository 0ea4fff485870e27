/** The GitHub Actions workflows: one for a student's repository, and a sharded one for a class's. */
import { isWithin } from "../../config/paths.ts";
import { SetupError } from "../../errors.ts";
import { quote } from "../../grade/command.ts";
import { packagePath } from "../../package-root.ts";
import { assignmentFiles } from "../../rubric/files.ts";
import { isRemoteBase } from "../../submission/index.ts";
import { BASE_ARCHIVE, baseArchive, type Course, type Files, GRADER_ARCHIVE, graderArchive } from "./course.ts";

const KIT = ".github/autograde";
/** A copy of a starter that the runner could not reach otherwise. */
export const CARRIED_BASE = `${KIT}/${BASE_ARCHIVE}`;
const AUTOGRADE = '"$RUNNER_TEMP/autograde/node_modules/.bin/autograde"';
const COMPILER = `      - name: Install the RISC-V compiler
        run: sudo apt-get update && sudo apt-get install -y --no-install-recommends gcc-riscv64-unknown-elf`;

/** Empty when neither workflow is asked for. */
export async function githubFiles(course: Course, wanted: { github?: boolean; githubClass?: number }): Promise<Files> {
  const files: Files = new Map();
  if (!wanted.github && !wanted.githubClass) return files;
  requireInRepository(course);
  if (course.install === undefined) files.set(`${KIT}/${GRADER_ARCHIVE}`, graderArchive());

  const config = `--config ${course.configName}`;
  const { base = "practice" } = course.settings;
  // The runner sees the repository alone, and with no history: as a base, the repository itself would be the submission.
  if (base !== "practice" && !isRemoteBase(base) && (!isWithin(base, ".") || isWithin(".", base))) {
    files.set(CARRIED_BASE, await baseArchive(base));
  }
  if (wanted.github) files.set(".github/workflows/autograde.yml", singleWorkflow(course, config));
  if (wanted.githubClass) {
    // With `github`, autograde.yaml itself names the copy.
    const flags = files.has(CARRIED_BASE) && !wanted.github ? `${config} --base ${CARRIED_BASE}` : config;
    files.set(".github/workflows/autograde-class.yml", classWorkflow(course, flags, wanted.githubClass));
  }
  return files;
}

function requireInRepository({ settings, assignment }: Course): void {
  const own = [...assignmentFiles(assignment).keys()].filter((path) => !isWithin(path, packagePath("rubrics")));
  const outside = [...own, settings.earlier, settings.overrides].find((path) => path && !isWithin(path, "."));
  if (outside) throw new SetupError(`A workflow sees only this folder, and ${outside} lies outside it. Move it in.`);
}

function setUp({ install }: Course): string {
  const source = install === undefined ? `"$PWD/${KIT}/${GRADER_ARCHIVE}"` : quote(install);
  return `    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - name: Install autograde
        run: |
          npm install --no-audit --no-fund --prefix "$RUNNER_TEMP/autograde" ${source}`;
}

function upload(name: string, folder: string): string {
  return `      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: ${name}
          path: \${{ runner.temp }}/${folder}`;
}

function singleWorkflow(course: Course, flags: string): string {
  return `# Grades this repository. The job passes at full marks; its summary and annotations say what failed.
name: autograde
on: [push, workflow_dispatch]
permissions:
  contents: read

jobs:
  grade:
${setUp(course)}
${COMPILER}
      - name: Grade
        run: |
          ${AUTOGRADE} grade . ${flags} --view student --out "$RUNNER_TEMP/reports"
${upload("reports", "reports")}
`;
}

function classWorkflow(course: Course, flags: string, shards: number): string {
  return `# Grades all that lies in submissions/. Keep this repository private: the reports hold grades and hidden checks.
name: autograde class
on: workflow_dispatch
permissions:
  contents: read

jobs:
  grade:
    strategy:
      fail-fast: false
      matrix:
        shard: [${Array.from({ length: shards }, (_, index) => index + 1).join(", ")}]
${setUp(course)}
${COMPILER}
      - name: Grade one shard
        env:
          SHARD: \${{ matrix.shard }}
        # Exit code 1 only says that someone lost points.
        run: |
          ${AUTOGRADE} grade submissions ${flags} --shard "$SHARD/${shards}" --out "$RUNNER_TEMP/shard" || [ $? -eq 1 ]
${upload(`shard-\${{ matrix.shard }}`, "shard")}

  merge:
    needs: grade
    if: \${{ !cancelled() }}
${setUp(course)}
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: \${{ runner.temp }}/shards
      - name: Merge the shards
        run: |
          ${AUTOGRADE} merge "$RUNNER_TEMP"/shards/* --config ${course.configName} --out "$RUNNER_TEMP/reports" || [ $? -eq 1 ]
${upload("reports", "reports")}
`;
}
