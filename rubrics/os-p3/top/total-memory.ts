/** `total-memory`: the total is RAM or the allocator's pool, in bytes. */
import { RAM_BASE, type Verdict } from "../../../harness/index.ts";
import { amountFits, namedScale, scaleThatFits, trueTotals } from "./compare.ts";
import type { Run, Survey } from "./survey.ts";
import { bytes, isConstant, listShown, notShown, ran } from "./wording.ts";

export function judgeTotal(survey: Survey): Verdict {
  const { runs } = survey;
  const { frame, truth } = runs[0];
  const { total } = frame.figures;
  if (!total) return notShown(survey, "the total memory", "Add a line such as `total memory: 134217728 bytes`.");

  const scale = scaleThatFits(runs, (run) => run.frame.figures.total, trueTotals);
  const shown = `top shows a total of ${total.text}`;
  if (!scale) return wrongTotal(survey);
  const isRam = amountFits(total, scale, trueTotals(truth).slice(0, 2), truth);
  const what = isRam ? "all of RAM" : "the allocator's pool";
  const named = namedScale(total).name;
  if (scale.name === "bytes" && named === "bytes") return { status: "pass", message: `${shown}, which is ${what}.` };

  const label = total.unit === undefined ? "it names no unit" : `it is labelled ${named}`;
  return {
    status: "partial",
    credit: 0.5,
    message:
      scale.name === named
        ? `${shown}. That is ${what}, but the assignment asks for it in bytes.`
        : `${shown}. The number is ${what} in ${scale.name}, but ${label}.`,
    hint: `Print ${bytes(isRam ? truth.ram : truth.pool.high)}.`,
  };
}

function wrongTotal(survey: Survey): Verdict {
  const fits = ({ frame: { figures }, truth }: Run): boolean =>
    figures.total !== undefined && amountFits(figures.total, namedScale(figures.total), trueTotals(truth), truth);
  const run = survey.runs.find((one) => !fits(one)) ?? survey.runs[0];
  const { ram, pool } = run.truth;
  const { total } = run.frame.figures;
  const lines = [
    `${ran(survey, run)} It shows a total of ${total?.text ?? "nothing"}.`,
    `RAM is ${bytes(ram)}, of which the allocator hands out ${pool.high}. Either is right.`,
  ];
  let hint = "RAM is PHYSTOP - KERNBASE bytes.";
  if (!isConstant(survey, "total")) {
    lines.push(`The total changed with the load: ${listShown(survey, "total")}.`);
    hint = "The total is fixed at boot. Only the shares of it that are used and free change.";
  } else if (total && total.value >>> 0 === (RAM_BASE + ram) >>> 0) {
    hint = "That is PHYSTOP, the address where RAM ends. RAM begins at KERNBASE, not at 0.";
  }
  return { status: "fail", message: lines.join("\n"), hint };
}
