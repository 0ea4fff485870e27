/**
 * Guards against our own misreading. Before a figure costs points, every other number on the screen is held against
 * the truth. If one is right at every load, the student printed it in a way that was not understood, and a person looks.
 */
import type { Verdict } from "../../../harness/index.ts";
import { amountFits, SCALES, shareFits, trueFree, trueTotals, trueUsed } from "./compare.ts";
import type { Quantity } from "./reader/index.ts";
import type { Run, Survey } from "./survey.ts";
import { isLarge, type Range, type Truth } from "./truth.ts";
import { indent, ran, rowOf } from "./wording.ts";

/** Finds a number of the last run that the reader passed over, and that is right there and at the other loads. */
export type Search = (runs: Run[], verdict: Verdict) => Quantity | undefined;

function atEveryLoad(runs: Run[], fits: (number: Quantity, truth: Truth) => boolean): Quantity | undefined {
  const found = runs.map(({ frame, truth }) => frame.spare.summary.find((number) => fits(number, truth)));
  return found.includes(undefined) ? undefined : found.at(-1);
}

function amount(runs: Run[], rightOf: (truth: Truth) => Range[], scales = SCALES): Quantity | undefined {
  return scales
    .map((scale) => atEveryLoad(runs, (number, truth) => amountFits(number, scale, rightOf(truth), truth)))
    .find(Boolean);
}

export const spareTotal: Search = (runs, { status }) =>
  amount(runs, trueTotals, status === "fail" ? SCALES : SCALES.slice(0, 1));

export const spareUsage: Search = (runs, { status }) =>
  atEveryLoad(runs, (number, truth) => (number.unit ?? "%") === "%" && shareFits(number, trueUsed(truth), truth)) ??
  (status === "fail" && showsNoUse(runs) ? spareAmount(runs) : undefined);

/** A wrong amount under a clear label is wrong, whatever else is shown. */
export const spareUsedOrFree: Search = (runs, verdict) => (showsNoUse(runs) ? spareUsage(runs, verdict) : undefined);

function spareAmount(runs: Run[]): Quantity | undefined {
  return amount(runs, (truth) => [trueUsed(truth)]) ?? amount(runs, trueFree);
}

function showsNoUse([{ frame }]: Run[]): boolean {
  return Object.keys(frame.figures).every((name) => name === "total");
}

export const spareShare: Search = (runs) => {
  const cells = runs.flatMap((run) =>
    run.truth.processes.filter(isLarge).map((process) => {
      const fits = (number?: Quantity): boolean =>
        number !== undefined && (number.unit ?? "%") === "%" && shareFits(number, process.holds, run.truth);
      return { read: fits(rowOf(run, process)?.memory), spare: run.frame.spare.rows[process.pid]?.find(fits) };
    }),
  );
  return cells.every(({ spare }) => spare) ? cells.findLast(({ read }) => !read)?.spare : undefined;
};

export function secondLook(verdict: Verdict, survey: Survey, search: Search): Verdict {
  const { runs } = survey;
  const found = verdict.status === "fail" || verdict.status === "partial" ? search(runs, verdict) : undefined;
  if (!found) return verdict;
  const run = runs[runs.length - 1];
  const message = [
    verdict.message,
    `But its output may have been misread: another number in it, such as ${found.text}, is right at every load.`,
    `${ran(survey, run)} It showed:`,
    indent(run.frame.text),
  ];
  return { status: "review", message: message.join("\n") };
}
