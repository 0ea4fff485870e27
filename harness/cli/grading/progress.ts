/** Progress on standard error: one line that is rewritten on a terminal, and a few plain lines in a log. */
import type { Progress } from "../../grade/options.ts";
import type { Result } from "../../result.ts";
import { hasStatusLine, say, showStatus } from "../terminal.ts";

const STAGES = { read: "Reading", build: "Building", boot: "Booting" };

/** For one submission. A student is shown no check's id, since the check may be hidden. */
export function submissionProgress(name: string, forStudent: boolean): (progress: Progress) => void {
  let logged: string | undefined;
  return (progress) => {
    const stage = `${progress.stage === "check" ? "Checking" : STAGES[progress.stage]} ${name}`;
    if (!hasStatusLine()) {
      if (stage !== logged) say(stage);
      logged = stage;
    } else if (progress.stage !== "check") {
      showStatus(stage);
    } else {
      showStatus(`${stage}: ${Math.round((100 * progress.done) / progress.total)}% ${forStudent ? "" : progress.id}`);
    }
  };
}

/** For a class. Call it as each submission finishes. */
export function classProgress(total: number): (result: Result, reused: boolean) => void {
  let done = 0;
  let graded = 0;
  let gradingSince = performance.now();
  showStatus(`[0/${total}] Starting`);
  return (result, reused) => {
    done++;
    if (!reused) graded++;
    // A resumed run begins with results that cost nothing, and they say nothing of the pace.
    if (graded === 0) gradingSince = performance.now();
    const left = ((performance.now() - gradingSince) / graded) * (total - done);
    const estimate = graded > 0 && done < total ? `, about ${duration(left)} left` : "";
    const line = `[${done}/${total}${estimate}] ${result.submission}: ${reused ? "unchanged" : result.status}`;
    if (hasStatusLine() && result.status !== "error") showStatus(line);
    else say(line);
  };
}

function duration(milliseconds: number): string {
  const seconds = Math.ceil(milliseconds / 1000);
  return seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
}
