/** How the checks tell what `top` showed and what was true, in messages and in the report's evidence. */
import { PAGE_SIZE, type TopEvidence, type Verdict } from "../../../harness/index.ts";
import type { FigureName, Row } from "./reader/index.ts";
import type { Run, Survey } from "./survey.ts";
import type { TrueProcess, Truth } from "./truth.ts";

export function ran({ line }: Survey, { load }: Run): string {
  return `Ran \`${line}\` while ${load}.`;
}

export function bytes(count: number): string {
  return `${count} bytes`;
}

export function percentOfRam(count: number, { ram }: Truth): string {
  return `${((100 * count) / ram).toFixed(2)}%`;
}

export function describeFreeList({ free, ram }: Truth): string {
  return `${free.low / PAGE_SIZE} of the ${ram / PAGE_SIZE} frames of RAM were on the free list`;
}

/** The figure at each load, as printed. */
export function listShown({ runs }: Survey, name: FigureName): string {
  return runs.map(({ frame }) => frame.figures[name]?.text ?? "nothing").join(", ");
}

export function isConstant({ runs }: Survey, name: FigureName): boolean {
  return new Set(runs.map(({ frame }) => frame.figures[name]?.value)).size === 1;
}

/** The verdict on a figure that was not found: a person must look if some line that we could not read may hold it. */
export function notShown(survey: Survey, what: string, hint: string): Verdict {
  const [run] = survey.runs;
  const { unread, text } = run.frame;
  if (unread.length === 0) return { status: "fail", message: `${ran(survey, run)} It does not show ${what}.`, hint };
  const doubt = `Could not find ${what}, but could not read ${JSON.stringify(unread[0].trim())} either.`;
  return { status: "review", message: `${ran(survey, run)} ${doubt} It showed:\n${indent(text)}` };
}

export function rowOf({ frame }: Run, { pid }: TrueProcess): Row | undefined {
  return frame.rows.find((row) => row.pid === pid);
}

export function evidenceOf({ line, runs }: Survey): TopEvidence[] {
  return runs.map((run) => {
    const { load, frame, truth } = run;
    const used = truth.ram - truth.free.low;
    const figure = (name: string, key: FigureName, actual: string): TopEvidence["figures"][number] => ({
      name,
      shown: frame.figures[key]?.text ?? null,
      actual,
    });
    const figures = [
      figure("total memory", "total", `${bytes(truth.ram)} (the pool: ${truth.pool.high})`),
      figure("used memory", "used", `${bytes(used)} (of the pool: ${truth.pool.high - truth.free.low})`),
      figure("free memory", "free", bytes(truth.free.low)),
      figure("memory usage", "usage", percentOfRam(used, truth)),
      ...truth.processes.map((process) => ({
        name: `mem% of pid ${process.pid} (${process.name})`,
        shown: rowOf(run, process)?.memory?.text ?? null,
        actual: percentOfRam(process.size, truth),
      })),
    ];
    return { kind: "top", load, command: line, screen: frame.text, figures };
  });
}

export function cannotMeasure(obstacle: string): Verdict {
  return {
    status: "skipped",
    message: `top cannot be measured, since the kernel fails under a test program that does not use it.\n${obstacle}`,
    hint: "Mend fork and the page-fault handler first.",
  };
}

/** `top` itself runs, so its points are for a person to give. */
export function cannotLoad(obstacle: string): Verdict {
  const why = "top runs, but its figures cannot be tried at other loads, since the kernel fails under a test program.";
  return { status: "review", message: `${why}\n${obstacle}`, hint: "Mend fork and the page-fault handler first." };
}

const QUOTED_LINES = 24;

export function indent(text: string): string {
  return text.split("\n").slice(0, QUOTED_LINES).join("\n").replace(/^/gm, "  ");
}
