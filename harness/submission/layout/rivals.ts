/** Chooses between the files of an upload that claim the same place in the tree. */
import { SubmissionError } from "../../errors.ts";
import type { TextFile } from "../contents.ts";
import { groupBy } from "../paths.ts";
import type { Texts } from "./mentions.ts";

export interface Claim {
  file: TextFile;
  /** Its path in the tree. */
  target: string;
  /** The upload's folder that stands for the top of the tree. Absent for a file that came without its folder. */
  root?: string;
}

/** One claim for each place. Throws when two versions differ and nothing says which is meant. */
export function settleClaims(claims: readonly Claim[], under: Texts): Claim[] {
  return [...groupBy(claims, ({ target }) => target)].map(([target, rivals]) => {
    // An untouched copy of the base beside the student's work is no rival.
    const changed = rivals.filter(({ file }) => file.text !== under.get(target));
    const [first, ...rest] = (changed.length > 0 ? changed : rivals).sort((a, b) => rank(a) - rank(b));
    const equal = rest.find((claim) => rank(claim) === rank(first) && claim.file.text !== first.file.text);
    if (!equal) return first;
    throw new SubmissionError(
      `There are two different versions of ${target}: ${first.file.path} and ${equal.file.path}. ` +
        "Nothing says which is meant; leave one of them out.",
    );
  });
}

/** Lower wins: outside an inner archive rather than in it, and then in its folder rather than loose. */
function rank({ file, root }: Claim): number {
  return 2 * file.depth + Number(root === undefined);
}
