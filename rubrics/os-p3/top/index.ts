/** The five checks of the `top` rubric. They judge one shared survey; docs/top.md says how. */
import type { GuestCheck, GuestCheckContext, Verdict } from "../../../harness/index.ts";
import { judgeAtomicRead } from "./atomic-read.ts";
import { mayBeTop } from "./candidates.ts";
import { judgeFreeAndUsed } from "./free-and-used.ts";
import { judgeMemPercent } from "./mem-percent.ts";
import { judgeUsage } from "./memory-usage.ts";
import { cannotMeasure, type Survey, surveyTop } from "./survey.ts";
import { judgeTotal } from "./total-memory.ts";
import { evidenceOf } from "./wording.ts";

type Judge = (survey: Survey, context: GuestCheckContext) => Verdict;

function topCheck(judge: Judge, { needsLoads = true } = {}): GuestCheck {
  return {
    kind: "guest",
    programs: mayBeTop,
    run(context) {
      const survey = context.shared(surveyTop);
      if ("status" in survey) return survey;
      // One load cannot tell a true figure from a constant.
      if (needsLoads && survey.runs.length < 2 && survey.obstacle) return cannotMeasure(survey.obstacle);
      return { ...judge(survey, context), evidence: evidenceOf(survey) };
    },
  };
}

export const totalMemory = topCheck(judgeTotal, { needsLoads: false });
export const memoryUsage = topCheck(judgeUsage);
export const freeAndUsed = topCheck(judgeFreeAndUsed);
export const memPercent = topCheck(judgeMemPercent);
export const atomicRead = topCheck(judgeAtomicRead);
