/** How much a submission may ask of the host. A whole xv6 tree is under 100 files and half a megabyte of source. */
import { SubmissionError } from "../errors.ts";

const MIB = 1024 * 1024;

export interface Limits {
  /** Of one archive, as it lies on disk. */
  archiveBytes: number;
  /** Files, folders and links, those of inner archives included. */
  entries: number;
  innerArchives: number;
  /** All that is decompressed, even if only to be skipped, as in a tar file. */
  expandedBytes: number;
  /** All that is held in memory: sources, patches and inner archives. */
  heldBytes: number;
}

const SUBMISSION_LIMITS: Limits = {
  archiveBytes: 100 * MIB,
  entries: 20_000,
  innerArchives: 100,
  expandedBytes: 512 * MIB,
  heldBytes: 128 * MIB,
};

const CLASS_LIMITS: Limits = {
  archiveBytes: 8192 * MIB,
  entries: 200_000,
  innerArchives: SUBMISSION_LIMITS.innerArchives,
  expandedBytes: 8192 * MIB,
  heldBytes: SUBMISSION_LIMITS.heldBytes,
};

/**
 * For looking through what may be a class's folder or download. An archive's limits grow with its size, so that a
 * small one that is made to expand is refused as quickly as any submission.
 */
export function classLimits(archiveBytes?: number): Limits {
  if (archiveBytes === undefined) return CLASS_LIMITS;
  const between = (what: keyof Limits, value: number): number =>
    Math.min(CLASS_LIMITS[what], Math.max(SUBMISSION_LIMITS[what], Math.floor(value)));
  return {
    ...CLASS_LIMITS,
    entries: between("entries", archiveBytes / 500),
    expandedBytes: between("expandedBytes", archiveBytes * 20),
  };
}

/** Archives inside each other, the outermost included. */
export const MAX_NESTING = 4;
export const MAX_PATH_LENGTH = 1024;
export const MAX_FOLDER_DEPTH = 64;
/** A zip's link has to be inflated to be listed, so it counts as this many entries. */
export const LINK_COST = 10;
/** Of one source file or patch. */
export const MAX_FILE_BYTES = 4 * MIB;
/** Of all source files and patches together. */
export const MAX_SOURCE_BYTES = 16 * MIB;
export const MAX_SOURCE_FILES = 2000;
/** Of patches: the characters that would be compared if each hunk were tried at every line. */
export const MAX_PATCH_WORK = 500_000_000;

const EXCESS: Record<keyof Limits, (limit: number) => string> = {
  archiveBytes: (limit) => `The archive is larger than the limit of ${inMib(limit)}.`,
  entries: (limit) => `There are more than ${limit} files and folders, which is the limit.`,
  innerArchives: (limit) => `There are more than ${limit} inner archives, which is the limit.`,
  expandedBytes: (limit) => `The archive expands to more than the limit of ${inMib(limit)}.`,
  heldBytes: (limit) =>
    `The files to be read, inner archives included, come to more than the limit of ${inMib(limit)}.`,
};

/** Ends the reading of a submission, even when it is an inner archive that went too far. */
export class BudgetError extends SubmissionError {}

/** What one submission has used so far. Work is charged before it is done. */
export class Budget {
  readonly #limits: Limits;
  readonly #used = { entries: 0, innerArchives: 0, expandedBytes: 0, heldBytes: 0 };

  constructor(limits: Limits = SUBMISSION_LIMITS) {
    this.#limits = limits;
  }

  spend(what: Exclude<keyof Limits, "archiveBytes">, amount: number): void {
    this.#used[what] += amount;
    this.#check(what, this.#used[what]);
  }

  admitArchive(bytes: number): void {
    this.#check("archiveBytes", bytes);
  }

  #check(what: keyof Limits, amount: number): void {
    if (amount > this.#limits[what]) throw new BudgetError(EXCESS[what](this.#limits[what]));
  }
}

export function inMib(bytes: number): string {
  return `${Number((bytes / MIB).toFixed(1))} MiB`;
}
