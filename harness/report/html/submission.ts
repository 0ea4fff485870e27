/** One submission's page: its checks with their evidence and transcripts, then its diff. */
import type { CheckResult, Result, RubricResult, SourceLocation, TopEvidence } from "../../result.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import {
  checksOf,
  checkTally,
  hasFailed,
  isAdvice,
  isOpen,
  resultTally,
  rubricsOf,
  rubricTally,
  scoreText,
  totalText,
} from "../scores.ts";
import { topRunsOf } from "../top-runs.ts";
import { explanation, fixFirst, hintText, repeatText, statusExplanation } from "../wording.ts";
import { diffSection } from "./diff.ts";
import { pagesFigure } from "./pages.ts";
import { badge, bar, isolated, pageId, standing } from "./parts.ts";

/** How much of a transcript the page holds, so that a class's report stays small enough to open. */
const TRANSCRIPT_LENGTH = { passed: 2000, other: 16_000 };

export function submissionPage(result: Result, index: number, count: number): Markup {
  const first = fixFirst(result);
  const facts = [
    result.students.length > 0 ? `Students ${result.students.join(", ")}` : "No student id",
    `Assignment ${result.assignment}`,
    result.base && `Base ${result.base}`,
    result.compiler,
    `Seed ${result.seed}`,
  ];
  const status = statusExplanation(result);
  return markup`<article id="${pageId(index)}" class="${count > 1 && "page"}">
${count > 1 && navigation(index, count)}
<header><h1>${isolated(result.submission)}</h1>
<p class="facts quiet">${facts.map((fact) => fact && markup`<span>${isolated(fact)}</span>`)}</p></header>
<section class="card total"><div class="spread"><strong>${totalText(result)}</strong>${badge(standing(result))}</div>
${bar(resultTally(result))}
${status.length > 0 && markup`<p>${status[0]}</p>${status.length > 1 && preformatted(status.slice(1).join("\n"))}`}
${first && markup`<p>Fix first: <code>${first.name}</code></p>`}
${result.notes.map((note) => markup`<p class="prose quiet">Note: ${isolated(note)}</p>`)}</section>
${rubricsOf(result).map((rubric) => rubricCard(rubric, result.status === "graded"))}
${diffSection(result.diff, blamedLines(result))}
</article>
`;
}

function blamedLines({ locations = [], rubrics }: Result): SourceLocation[] {
  return [...locations, ...checksOf(rubrics).flatMap(({ check }) => (hasFailed(check) && check.locations) || [])];
}

function navigation(index: number, count: number): Markup {
  return markup`<nav class="spread"><a href="#overview">\u2190 Class</a><span>
${index > 0 && markup`<a href="#${pageId(index - 1)}">Previous</a>`}
<span class="quiet">${index + 1} of ${count}</span>
${index < count - 1 && markup`<a href="#${pageId(index + 1)}">Next</a>`}</span></nav>`;
}

function rubricCard(rubric: RubricResult, graded: boolean): Markup {
  return markup`<section class="card"><div class="spread"><h2>${isolated(rubric.title)}</h2>
<strong>${scoreText(rubricTally(rubric))}</strong></div>
${checksOf([rubric]).map(({ name, check }) => checkDetails(name, check, graded))}${topSection(rubric)}</section>
`;
}

function checkDetails(name: string, check: CheckResult, graded: boolean): Markup {
  // A picture of before and after is worth seeing even when all is well.
  const pictured = check.evidence?.some((each) => each.kind === "pages" && each.moments.length > 1);
  const open = check.override || hasFailed(check) || (graded && isOpen(check)) || pictured;
  const paragraphs = explanation(check).map(
    (text) => markup`<p class="prose ${text === hintText(check) && "hint"}">${text}</p>`,
  );
  const repeat = repeatText(check);
  return markup`<details class="check"${Boolean(open) && markup` open`}><summary>${badge(check.status)}
<span><code class="id">${name}</code> <span class="quiet">${isolated(check.title)}</span>
${check.override && badge("override")} ${check.visibility !== "visible" && markup`<span class="badge">${check.visibility}</span>`}</span>
<span class="number">${isAdvice(check) ? badge("advice") : scoreText(checkTally(check))}</span></summary>
<div class="body">${paragraphs}
${check.evidence?.map((each) => each.kind === "pages" && pagesFigure(each))}
${repeat && markup`<p class="quiet">Repeat: <code class="command">${check.repeat}</code></p>`}
${transcript(check)}</div></details>
`;
}

function topSection({ checks }: RubricResult): Content {
  const runs = topRunsOf(checks);
  if (runs.length === 0) return undefined;
  return markup`<details class="runs"${checks.some(({ status }) => status !== "pass") && markup` open`}>
<summary>The screens, as they were read, beside the true figures</summary>${runs.map(topFigure)}</details>`;
}

function topFigure({ load, command, screen, figures }: TopEvidence): Markup {
  const rows = figures.map(
    ({ name, shown, actual }) =>
      markup`<tr><td>${isolated(name)}</td><td>${shown === null ? markup`<em class="quiet">not found</em>` : isolated(shown)}</td><td>${isolated(actual)}</td></tr>`,
  );
  return markup`<figure class="top"><figcaption><code>${command}</code> while ${isolated(load)}</figcaption>
<div class="beside">${preformatted(screen.trimEnd() || "(nothing was printed)")}
${rows.length > 0 && markup`<table><thead><tr><th>Figure</th><th>As read</th><th>True</th></tr></thead><tbody>${rows}</tbody></table>`}</div></figure>`;
}

function transcript({ transcript: text, status }: CheckResult): Content {
  if (!text) return undefined;
  const half = TRANSCRIPT_LENGTH[status === "pass" ? "passed" : "other"] / 2;
  const cut = text.length - 2 * half;
  const gap = `\n[${cut} characters are left out here; the transcripts folder has them]\n`;
  const shown = cut > gap.length ? text.slice(0, half) + gap + text.slice(-half) : text;
  return markup`<details class="transcript"><summary>Console</summary>${preformatted(shown)}</details>`;
}

function preformatted(text: string): Markup {
  // A parser drops the newline that follows the tag, and would otherwise drop the text's own.
  return markup`<pre class="console">\n${text}</pre>`;
}
