/** Small pieces that the overview and the submissions' pages share. */
import type { CheckStatus, Result, ResultStatus } from "../../result.ts";
import { type Markup, markup } from "../markup.ts";
import { resultTally, type Tally } from "../scores.ts";

export function pageId(index: number): string {
  return `s${index + 1}`;
}

/** Keeps right-to-left text from reordering what stands around it. */
export function isolated(text: string): Markup {
  return markup`<bdi>${text}</bdi>`;
}

export function pageLink(result: Result, index: number): Markup {
  return markup`<a href="#${pageId(index)}">${isolated(result.submission)}</a>`;
}

export function badge(status: CheckStatus | ResultStatus | "advice" | "override"): Markup {
  return markup`<span class="badge ${status}">${status}</span>`;
}

/** A result's status, or for a graded one the reason that it is not final. */
export function standing(result: Result): ResultStatus | "review" {
  return result.status === "graded" ? (resultTally(result).waiting ?? "graded") : result.status;
}

/** Earned points, then open ones, against the maximum. It is SVG since the policy allows no inline style. */
export function bar({ score, open, maxScore }: Tally, tone: "earned" | "lost" = "earned"): Markup {
  const percent = (points: number): string => (maxScore > 0 ? (100 * points) / maxScore : 0).toFixed(1);
  return markup`<svg class="bar" viewBox="0 0 100 1" preserveAspectRatio="none" aria-hidden="true">
<rect class="open" width="${percent(score + open)}" height="1"/><rect class="${tone}" width="${percent(score)}" height="1"/></svg>`;
}
