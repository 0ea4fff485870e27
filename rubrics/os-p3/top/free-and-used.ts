/** `free-and-used`: both are shown, or follow from what is shown, and agree with the free list. */
import type { Verdict } from "../../../harness/index.ts";
import { amountFits, namedScale, scaleThatFits, trueFree, trueUsed } from "./compare.ts";
import { freeShareFits, usageFits, usageIsFraction, usedAmount } from "./memory-usage.ts";
import type { Run, Survey } from "./survey.ts";
import type { Range, Truth } from "./truth.ts";
import { bytes, describeFreeList, isConstant, listShown, notShown, ran } from "./wording.ts";

type Side = "used" | "free";

const RIGHT: Record<Side, (truth: Truth) => Range[]> = { used: (truth) => [trueUsed(truth)], free: trueFree };
const HINT = "Free memory is PGSIZE for each frame on kmem's free list; used memory is the total less that.";

/** A wrong unit is charged to `total-memory`, so here an amount is right if it is right in any one unit. */
function fits({ runs }: Survey, side: Side, as: Side = side): boolean {
  return scaleThatFits(runs, ({ frame }) => frame.figures[side], RIGHT[as]) !== undefined;
}

/** Whether any figure of the summary follows the free list. */
export function followsFreeList(survey: Survey): boolean {
  const { runs } = survey;
  if (fits(survey, "free") || scaleThatFits(runs, usedAmount, RIGHT.used)) return true;
  return runs.every(usageFits) || runs.every(freeShareFits) || usageIsFraction(survey);
}

export function judgeFreeAndUsed(survey: Survey): Verdict {
  const { figures } = survey.runs[0].frame;
  const shown = (["used", "free"] as const).filter((side) => figures[side]);
  const wrong = shown.find((side) => !fits(survey, side));
  if (wrong) return wrongAmount(survey, wrong);
  const loads = `at ${survey.runs.length} loads`;
  if (shown.length === 2) return { status: "pass", message: `Used and free memory agree with the free list ${loads}.` };

  if (shown.length === 0 && !figures.usage && !figures.freeShare) {
    return notShown(survey, "how much memory is used or free", HINT);
  }
  const source = shown.length === 1 ? `the ${shown[0]} memory` : "the percentage";
  if (!followsFreeList(survey)) {
    const seen = listShown(survey, figures.usage ? "usage" : "freeShare");
    const message = `top shows no amount of used or free memory. They would follow from the percentage, but that does not agree with the free list (${seen}).`;
    return { status: "fail", message, hint: HINT };
  }
  if (!figures.total && !(shown.length === 1 && (figures.usage || figures.freeShare))) {
    return notShown(survey, `a total, without which ${source} does not give both used and free memory`, HINT);
  }
  return {
    status: "pass",
    message: `Used and free memory follow from ${source}, which agrees with the free list ${loads}.`,
  };
}

function wrongAmount(survey: Survey, side: Side): Verdict {
  const idleScale = scaleThatFits(survey.runs.slice(0, 1), ({ frame }) => frame.figures[side], RIGHT[side]);
  const isRight = ({ frame: { figures }, truth }: Run): boolean => {
    const figure = figures[side];
    return figure !== undefined && amountFits(figure, idleScale ?? namedScale(figure), RIGHT[side](truth), truth);
  };
  const run = survey.runs.findLast((one) => !isRight(one)) ?? survey.runs[0];
  const { ram, pool, free } = run.truth;
  const actual = side === "free" ? bytes(free.low) : `${bytes(ram - free.low)} (${pool.high - free.low} of the pool)`;
  const lines = [
    `${ran(survey, run)} It shows ${run.frame.figures[side]?.text ?? "nothing"} as ${side}.`,
    `The true figure was ${actual}: ${describeFreeList(run.truth)}.`,
  ];
  const other = side === "free" ? "used" : "free";
  let hint = HINT;
  if (isConstant(survey, side)) lines.push("It shows the same at every load.");
  else if (fits(survey, side, other)) lines.push(`What it calls ${side} is the ${other} memory.`);
  else if (survey.runs.every((one) => isRight(one) || one.truth.processes.some(({ forked }) => forked))) {
    lines.push("It was right until processes shared frames.");
    hint = "Count a shared frame once, and count it as free only when its last reference goes.";
  }
  return { status: "fail", message: lines.join("\n"), hint };
}
