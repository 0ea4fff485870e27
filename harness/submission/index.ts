/** The first stage: from an archive, a folder or a patch, with its base, to a source tree. See docs/submissions.md. */
export { checkBase } from "./base/index.ts";
export { isRemoteBase } from "./base/remote.ts";
export { type Found, findSubmissions } from "./class/find.ts";
export { changedPaths, submissionDiff } from "./diff.ts";
export { isArchiveName } from "./kinds.ts";
export { loadSubmission } from "./load.ts";
export { studentIds } from "./names.ts";
export { packChanges } from "./pack.ts";
export type * from "./types.ts";
export { zipFiles } from "./write-zip.ts";
