/** The five checks of the `top` rubric. They judge one shared survey; docs/top.md says how. */
import type { GuestCheck, GuestCheckContext, Verdict } from "../../../harness/index.ts";
import { judgeAtomicRead } from "./atomic-read.ts";
import { mayBeTop } from "./candidates.ts";
import { judgeFreeAndUsed } from "./free-and-used.ts";
import { judgeMemPercent } from "./mem-percent.ts";
import { judgeUsage } from "./memory-usage.ts";
import { type Search, secondLook, spareShare, spareTotal, spareUsage, spareUsedOrFree } from "./second-look.ts";
import { type Survey, surveyTop } from "./survey.ts";
import { judgeTotal } from "./total-memory.ts";
import { cannotLoad, evidenceOf } from "./wording.ts";

type Judge = (survey: Survey, context: GuestCheckContext) => Verdict;

function topCheck(judge: Judge, search: Search, { needsLoads = true } = {}): GuestCheck {
  return {
    kind: "guest",
    programs: mayBeTop,
    run(context) {
      const survey = context.shared(surveyTop);
      if ("status" in survey) return survey;
      const evidence = evidenceOf(survey);
      // One load cannot tell a true figure from a constant, nor from a number that is right by chance.
      if (survey.runs.length > 1) return { ...secondLook(judge(survey, context), survey, search), evidence };
      return { ...(needsLoads && survey.obstacle ? cannotLoad(survey.obstacle) : judge(survey, context)), evidence };
    },
  };
}

export const totalMemory = topCheck(judgeTotal, spareTotal, { needsLoads: false });
export const memoryUsage = topCheck(judgeUsage, spareUsage);
export const freeAndUsed = topCheck(judgeFreeAndUsed, spareUsedOrFree);
export const memPercent = topCheck(judgeMemPercent, spareShare);
export const atomicRead = topCheck(judgeAtomicRead, spareUsedOrFree);
