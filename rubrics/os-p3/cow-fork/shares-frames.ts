/** After fork, both page tables map the same frames, and neither may write to them. */
import { hex, PTE } from "../../../harness/index.ts";
import { Finding, guestCheck } from "../finding.ts";
import { describeEntry } from "../picture.ts";
import { type ForkedPage, isShared, observeFork } from "../sharing.ts";

export const sharesFrames = guestCheck(({ shared }) => {
  const { pages, framesTaken, picture } = shared(observeFork);
  const evidence = [picture];
  const refuse = (wrong: ForkedPage[], problem: string, hint: string): void => {
    if (wrong.length === 0) return;
    const [{ before, parent, child, kind }] = wrong;
    throw new Finding(
      `After fork, ${problem} for ${wrong.length} of ${pages.length} pages.\n` +
        `For the ${kind} page at ${hex(before.address)}, the parent has ${describeEntry(parent)}; ` +
        `the child: ${describeEntry(child)}.`,
      { hint, evidence },
    );
  };
  const writable = (side: "parent" | "child"): ForkedPage[] => pages.filter((page) => (page[side]?.flags ?? 0) & PTE.W);

  refuse(
    pages.filter((page) => !isShared(page)),
    "parent and child do not map the same frame",
    "fork should map the parent's own frames into the child, and allocate and copy no user page.",
  );
  refuse(
    writable("parent"),
    "the parent's entry is still writable",
    "fork has to clear PTE_W in the parent's page table as well.",
  );
  refuse(
    writable("child"),
    "the child's entry is writable",
    "Clear PTE_W before taking the flags for the child's entry.",
  );
  // A kernel may give each process any number of frames of its own, but not one for each page.
  if (framesTaken > pages.length / 2)
    throw new Finding(
      `fork shared all ${pages.length} pages, yet took ${framesTaken} frames besides the child's page tables. ` +
        "It needs only the few that every process has.",
      { hint: "Look for a kalloc that is left over in the loop over the pages.", evidence },
    );
  return {
    status: "pass",
    message: `After fork, both processes map the same ${pages.length} frames, and neither may write to them.`,
    evidence,
  };
});
