/** `mem-percent`: each process's `mem%` is its size, or its resident pages, as a share of all memory. */
import type { Verdict } from "../../../harness/index.ts";
import { isShareOf, scaleThatFits, shareFits, trueUsed } from "./compare.ts";
import type { Quantity } from "./reader/index.ts";
import type { Run, Survey } from "./survey.ts";
import { isLarge, type TrueProcess } from "./truth.ts";
import { bytes, indent, notShown, percentOfRam, ran, rowOf } from "./wording.ts";

const FORMULA = "A process's mem% is 100 * p->sz / total memory.";

interface Cell {
  run: Run;
  process: TrueProcess;
  shown: Quantity | undefined;
}

function isRight({ run, process, shown }: Cell): boolean {
  return shown !== undefined && shareFits(shown, process.holds, run.truth);
}

export function judgeMemPercent(survey: Survey): Verdict {
  const { runs } = survey;
  if (!runs.some(({ frame }) => frame.rows.some(({ memory }) => memory))) return noColumn(survey);

  // Which processes the table lists was the business of an earlier phase.
  const cells = runs.flatMap((run) =>
    run.truth.processes.flatMap((process): Cell[] => {
      const row = rowOf(run, process);
      return row ? [{ run, process, shown: row.memory }] : [];
    }),
  );
  const large = cells.filter(({ process }) => isLarge(process));
  if (large.length === 0) {
    const run = runs[runs.length - 1];
    const message = `${ran(survey, run)} No row was found for the processes that held the memory. It showed:`;
    return { status: "review", message: `${message}\n${indent(run.frame.text)}` };
  }
  const wrong = [...large, ...cells].find((cell) => !isRight(cell));
  if (!wrong) {
    const example = `pid ${large[0].process.pid} held ${percentOfRam(large[0].process.size, large[0].run.truth)}`;
    const message = `mem% agrees with the page tables in ${cells.length} rows at ${runs.length} loads: ${example}, and shows ${large[0].shown?.text}.`;
    return { status: "pass", message };
  }

  const { run, process, shown } = wrong;
  const who = `pid ${process.pid} (${process.forked ? "a forked child" : process.name})`;
  const { seen, hint } = diagnose(large);
  const lines = [
    `${ran(survey, run)} It shows a mem% of ${shown?.text ?? "nothing"} for ${who}.`,
    `That process's page table maps ${bytes(process.size)}, which is ${percentOfRam(process.size, run.truth)} of RAM.`,
  ];
  return { status: "fail", message: [...lines, seen ?? []].flat().join("\n"), hint };
}

function noColumn(survey: Survey): Verdict {
  const [run] = survey.runs;
  const { rows, text } = run.frame;
  if (rows.length > 0 || !/\binit/.test(text)) return notShown(survey, "a mem% figure for any process", FORMULA);
  return { status: "review", message: `${ran(survey, run)} Its process table could not be read:\n${indent(text)}` };
}

function diagnose(large: Cell[]): { seen?: string; hint: string } {
  const all = (holds: (shown: Quantity, cell: Cell) => boolean): boolean =>
    large.every((cell) => cell.shown !== undefined && holds(cell.shown, cell));
  if (all(({ value }) => value === 0)) {
    const hint = "Multiply by 100 before you divide: a quotient of integers is whole.";
    return { seen: "It shows 0 for every process, however large.", hint };
  }
  if (large.length > 1 && all(({ value }) => value === large[0].shown?.value)) {
    return { seen: "It shows the same for every process, however large.", hint: FORMULA };
  }
  if (!large.every(isRight) && large.every((cell) => isRight(cell) || cell.process.forked)) {
    const hint =
      "A child is as large as its parent from the start. p->sz knows that; a count that sbrk keeps does not.";
    return { seen: "It is right for processes that took their memory with sbrk.", hint };
  }
  if (all((shown, { run, process }) => isShareOf(shown, process.holds, trueUsed(run.truth)))) {
    return { seen: "That is its share of the memory in use, not of all memory.", hint: FORMULA };
  }
  if (
    all(
      (shown, { run, process }) =>
        scaleThatFits(
          [run],
          () => shown,
          () => [process.holds],
        ) !== undefined,
    )
  ) {
    return { seen: "The column holds amounts, not percentages.", hint: FORMULA };
  }
  if (large.some(({ shown }) => (shown?.value ?? 0) < 0) || large.some(isRight)) {
    return { hint: `${FORMULA} Work in uint64: that product overflows 32 bits.` };
  }
  return { hint: FORMULA };
}
