/** How the archive was named and packed. */
import type { SubmissionCheck } from "../../harness/index.ts";

const NO_ARCHIVE = { status: "skipped", message: "The submission is no archive." } as const;

export const archiveName: SubmissionCheck = {
  kind: "submission",
  run({ submission: { packing }, options, note }) {
    if (!packing) return NO_ARCHIVE;
    const prefix = String(options.prefix ?? "OS_P3");
    const form = `${prefix}_<student id>_<student id>.zip`;
    const name = packing.archiveName;
    const rest = name.toLowerCase().startsWith(prefix.toLowerCase()) ? name.slice(prefix.length) : "";
    const parts = /^_\d+(?<second>_\d+)?(?<extension>(?:\.(?:zip|tar|tgz|gz))+)$/i.exec(rest)?.groups;
    if (!parts) return { status: "fail", message: `The archive is named ${name}. The handout asks for ${form}.` };
    if (!parts.second) note("The archive's name has one student id, where the handout expects a pair.");
    if (!name.startsWith(prefix) || parts.extension !== ".zip") note(`${name} was accepted in place of ${form}.`);
    return { status: "pass", message: `The archive is named ${name}.` };
  },
};

export const changedFilesOnly: SubmissionCheck = {
  kind: "submission",
  run({ submission: { packing }, note }) {
    if (!packing) return NO_ARCHIVE;
    if (packing.strayFiles.length > 0)
      note(`The archive holds files that are no part of the kernel: ${some(packing.strayFiles)}.`);
    const problems = [
      ...(packing.copiesTree ? ["It holds a copy of the whole tree."] : []),
      ...(packing.buildProducts.length > 0 ? [`It holds build products: ${some(packing.buildProducts)}.`] : []),
    ];
    if (problems.length === 0)
      return { status: "pass", message: "The archive holds no copy of the tree and no build products." };
    return {
      status: "fail",
      message: ["The archive should hold only the files that were changed or added.", ...problems].join("\n"),
    };
  },
};

function some(paths: string[]): string {
  return paths.slice(0, 5).join(", ") + (paths.length > 5 ? ` and ${paths.length - 5} more` : "");
}
