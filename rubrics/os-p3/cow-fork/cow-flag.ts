/** Some bit of the entry marks a page as copy-on-write. Which bit is the student's choice. */
import { bitNumbers, describeFlags, hex, PTE } from "../../../harness/index.ts";
import { type ForkedPage, isShared, observeFork, sharingCheck } from "../sharing.ts";

const PERMISSIONS = PTE.V | PTE.R | PTE.W | PTE.X | PTE.U;
const SET_BY_HARDWARE = PTE.A | PTE.D;

export const cowFlag = sharingCheck(({ shared }) => {
  const { pages, untouched } = shared(observeFork);
  const page = pages.find((one) => one.kind === "heap" && isShared(one)) as ForkedPage;
  // A and D can be told from the hardware's doing only on a page that no instruction has touched.
  const marks = (changedBits(page) & ~SET_BY_HARDWARE) | (untouched ? changedBits(untouched) : 0);
  const bits = bitNumbers(marks & ~PERMISSIONS);
  if (bits.length > 0)
    return {
      status: "pass",
      message: `A shared writable page is marked by ${bits.map((bit) => `bit ${bit}`).join(" and ")}.`,
    };
  return {
    status: "fail",
    message:
      `The heap page at ${hex(page.before.address)} had the flags ${describeFlags(page.before.flags)} before fork, and has ` +
      `${describeFlags(page.child?.flags ?? 0)} in the child. Apart from its permissions, no bit tells it from a page ` +
      "that was never shared.",
  };
});

function changedBits({ before, parent = before, child = before }: ForkedPage): number {
  return (before.flags ^ parent.flags) | (before.flags ^ child.flags);
}
