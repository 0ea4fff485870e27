/** `memory-usage`: a percentage that follows the share of memory in use. */
import type { Verdict } from "../../../harness/index.ts";
import { scaleThatFits, shareFits, trueFree, trueUsed } from "./compare.ts";
import type { Quantity } from "./reader/index.ts";
import type { Run, Survey } from "./survey.ts";
import { bytes, describeFreeList, isConstant, listShown, notShown, percentOfRam, ran } from "./wording.ts";

const FORMULA = "The usage is 100 * (total - free) / total, with the free bytes counted on kmem's free list.";

export function usageFits({ frame: { figures }, truth }: Run): boolean {
  return figures.usage !== undefined && shareFits(figures.usage, trueUsed(truth), truth);
}

export function freeShareFits({ frame: { figures }, truth }: Run): boolean {
  const { freeShare } = figures;
  return freeShare !== undefined && trueFree(truth).some((free) => shareFits(freeShare, free, truth));
}

/** Whether the usage is right but for the factor of 100. */
export function usageIsFraction({ runs }: Survey): boolean {
  return runs.every(({ frame: { figures }, truth }) => {
    const { usage } = figures;
    if (!usage || usage.decimals < 2) return false;
    return shareFits({ ...usage, value: 100 * usage.value, decimals: usage.decimals - 2 }, trueUsed(truth), truth);
  });
}

/** A number with no sign under "memory usage" can be an amount in MB as well as a percentage. */
export function usedAmount({ frame: { figures } }: Run): Quantity | undefined {
  return figures.used ?? (figures.usage?.unit === undefined ? figures.usage : undefined);
}

export function judgeUsage(survey: Survey): Verdict {
  const { runs } = survey;
  if (runs.every(usageFits)) {
    const loads = `${runs.length} loads (${listShown(survey, "usage")})`;
    return { status: "pass", message: `The memory usage agrees with the free list at ${loads}.` };
  }
  const { usage, used, free, freeShare } = runs[0].frame.figures;
  const half = (seen: string): Verdict => ({
    status: "partial",
    credit: 0.5,
    message: `${seen}, but the assignment asks for the usage as a percentage.`,
    hint: FORMULA,
  });
  if (usageIsFraction(survey)) return half(`The usage is a true fraction of 1 (${listShown(survey, "usage")})`);
  if (usage?.unit === "%") return wrongUsage(survey);
  if (scaleThatFits(runs, usedAmount, (truth) => [trueUsed(truth)])) {
    return half(`top shows the true amount in use (${listShown(survey, used ? "used" : "usage")})`);
  }
  if (usage) return wrongUsage(survey);
  if (!used && (scaleThatFits(runs, (run) => run.frame.figures.free, trueFree) || runs.every(freeShareFits))) {
    return half(`top shows truly how much is free (${listShown(survey, free ? "free" : "freeShare")})`);
  }
  if (!used && !free && !freeShare) return notShown(survey, "the memory usage", FORMULA);

  const name = used ? "used" : free ? "free" : "freeShare";
  const actual = runs.map(({ truth }) => bytes(used ? truth.ram - truth.free.low : truth.free.low)).join(", ");
  const message = [
    `top shows no percentage for the memory usage, and its figure for ${used ? "used" : "free"} memory is not true.`,
    `At ${runs.length} loads it showed ${listShown(survey, name)}; the free list gives ${actual}.`,
  ];
  return { status: "fail", message: message.join("\n"), hint: FORMULA };
}

function wrongUsage(survey: Survey): Verdict {
  const run = survey.runs.findLast((one) => !usageFits(one)) ?? survey.runs[0];
  const { frame, truth } = run;
  const actual = percentOfRam(truth.ram - truth.free.low, truth);
  const { seen, hint } = diagnose(survey, run);
  const message = [
    `${ran(survey, run)} It shows a memory usage of ${frame.figures.usage?.text ?? "nothing"}.`,
    `The true figure was ${actual}: ${describeFreeList(truth)}.`,
    seen ?? `At the ${survey.runs.length} loads it showed ${listShown(survey, "usage")}.`,
  ];
  return { status: "fail", message: message.join("\n"), hint };
}

function diagnose(survey: Survey, { frame, truth }: Run): { seen?: string; hint: string } {
  const { usage } = frame.figures;
  if (isConstant(survey, "usage")) {
    const hint = usage?.value === 0 ? "Multiply by 100 before you divide: a quotient of integers is whole." : FORMULA;
    return { seen: "It shows the same at every load.", hint };
  }
  if (usage && shareFits(usage, truth.free, truth)) return { seen: "That is the share that is free.", hint: FORMULA };
  const sizes = truth.processes.reduce((sum, { size }) => sum + size, 0);
  if (usage && shareFits(usage, { low: sizes, high: sizes + truth.ram / 1000 }, truth)) {
    return {
      seen: "That is the sum of the processes' sizes, which counts a shared frame for each sharer and the kernel's not at all.",
      hint: FORMULA,
    };
  }
  if (survey.runs.some(({ frame }) => (frame.figures.usage?.value ?? 0) < 0) || overflows(survey)) {
    return { hint: "A count of bytes times 100 overflows 32 bits. Work in uint64, or in pages." };
  }
  if (survey.runs.every((run) => usageFits(run) || run.truth.processes.some(({ forked }) => forked))) {
    return {
      seen: "It was right until processes shared frames.",
      hint: "Count a shared frame once, and count it as free only when its last reference goes.",
    };
  }
  return { hint: FORMULA };
}

/** Right when little is used, and far too small at the heaviest load. */
function overflows({ runs: [idle, heavy] }: Survey): boolean {
  const { usage } = heavy.frame.figures;
  return usageFits(idle) && usage !== undefined && usage.value < (50 * trueUsed(heavy.truth).low) / heavy.truth.ram;
}
