/** The class's page: the distribution, what fails most, what needs attention, and a table to sort and filter. */
import { round } from "../../points.ts";
import type { Result } from "../../result.ts";
import { finalPercentages, median, mostFailed, rubricTallies, scoredRubricIds } from "../class-statistics.ts";
import { type Content, type Markup, markup } from "../markup.ts";
import { checksOf, earnedText, resultTally, scoreText, type Tally } from "../scores.ts";
import { overrideLines } from "../wording.ts";
import { badge, bar, isolated, pageLink, standing } from "./parts.ts";

const MOST_FAILED_ROWS = 8;
const BINS = 10;
const CHART = { binWidth: 48, barGap: 6, top: 20, barHeight: 170, labelHeight: 24 };

/** `attention` has a list for each result. */
export function overview(results: readonly Result[], attention: readonly string[][]): Markup {
  const final = finalPercentages(results);
  const waiting = results.filter((result) => resultTally(result).waiting).length;
  const figure = (value: string | number, label: string): Markup =>
    markup`<div class="card figure"><strong>${value}</strong>${label}</div>`;
  return markup`<main id="overview">
<header><p class="kicker">autograde</p>
<h1>${[...new Set(results.map((result) => result.assignment))].join(", ") || "No submissions"}</h1></header>
<div class="tiles">
${figure(results.length, "submissions")}
${figure(new Set(results.flatMap((result) => result.students)).size, "students")}
${figure(final.length > 0 ? `${median(final)}%` : "none", "median of final scores")}
${figure(attention.filter((items) => items.length > 0).length, "need attention")}
</div>
<div class="pair">
<section class="card" id="distribution"><h2>Score distribution</h2>${histogram(final)}
<p class="quiet">In percent.${waiting > 0 && ` Left out because they are not final: ${waiting}.`}</p></section>
<section class="card" id="failures"><h2>Checks that fail most</h2>${failures(results)}</section>
</div>
${itemCard("attention", "Needs attention", results, attention)}
${itemCard("overrides", "Set by staff", results, results.map(overrideLines))}
${classTable(results)}
</main>`;
}

function histogram(percentages: readonly number[]): Markup {
  const { binWidth, barGap, top, barHeight, labelHeight } = CHART;
  const step = 100 / BINS;
  const counts = new Array<number>(BINS).fill(0);
  for (const percent of percentages) counts[Math.min(Math.floor(percent / step), BINS - 1)]++;
  const floor = top + barHeight;
  const bars = counts.map((count, bin) => {
    const height = round((barHeight * count) / Math.max(1, ...counts));
    const middle = (bin + 0.5) * binWidth;
    const range = `${bin * step}\u2013${bin === BINS - 1 ? 100 : (bin + 1) * step - 1}`;
    return markup`<g class="bin"><rect x="${bin * binWidth + barGap / 2}" y="${round(floor - height)}" width="${binWidth - barGap}" height="${height}" rx="3"/>
<text class="count" x="${middle}" y="${round(floor - height - barGap)}">${count > 0 && count}</text>
<text x="${middle}" y="${floor + labelHeight - barGap}">${range}</text></g>`;
  });
  return markup`<svg class="histogram" viewBox="0 0 ${BINS * binWidth} ${floor + labelHeight}" role="img" aria-label="Submissions by tenths of the full score: ${counts.join(", ")}">
${bars}<path d="M0 ${floor}H${BINS * binWidth}"/></svg>`;
}

function failures(results: readonly Result[]): Markup {
  const rows = mostFailed(results)
    .slice(0, MOST_FAILED_ROWS)
    .map(
      ({ name, title, advice, failed, judged }) =>
        markup`<tr><td title="${title}"><code>${name}</code> ${advice && badge("advice")}</td>
<td>${bar({ score: failed, open: 0, maxScore: judged }, "lost")}</td><td class="number">${failed} of ${judged}</td></tr>`,
    );
  return rows.length > 0 ? markup`<table>${rows}</table>` : markup`<p class="quiet">No check failed.</p>`;
}

function itemCard(id: string, title: string, results: readonly Result[], items: readonly string[][]): Content {
  const rows = results.flatMap((result, index) => {
    const list = items[index].map((item) => markup`<div>${isolated(item)}</div>`);
    return list.length === 0 ? [] : [markup`<tr><td>${pageLink(result, index)}</td><td>${list}</td></tr>`];
  });
  return (
    rows.length > 0 &&
    markup`<section class="card" id="${id}"><h2>${title} (${rows.length})</h2><div class="scroll short"><table>${rows}</table></div></section>`
  );
}

function classTable(results: readonly Result[]): Markup {
  const ids = scoredRubricIds(results);
  const heading = (label: string, kind: "text" | "number"): Markup =>
    markup`<th scope="col" class="${kind}"><button type="button">${label}</button></th>`;
  const rows = results.map((result, index) => {
    const total = resultTally(result);
    const overridden = checksOf(result.rubrics).some(({ check }) => check.override);
    const rubrics = rubricTallies(result, ids).map((points) => scoreCell(points, points && earnedText(points)));
    return markup`<tr><td>${pageLink(result, index)}</td><td>${result.students.map((id) => markup`${isolated(id)} `)}</td>
<td>${badge(standing(result))} ${overridden && badge("override")}</td>${rubrics}
${scoreCell(total, markup`<strong>${total.maxScore > 0 || total.waiting ? scoreText(total) : "\u2013"}</strong>`)}<td>${bar(total)}</td></tr>
`;
  });
  return markup`<section class="card"><div class="spread"><h2>Class</h2>
<input id="filter" type="search" dir="auto" placeholder="Filter by name, id or status" aria-label="Filter the class"></div>
<div class="scroll"><table id="class"><thead><tr>${["Submission", "Students", "Status"].map((label) => heading(label, "text"))}
${[...ids, "Score"].map((label) => heading(label, "number"))}<td></td></tr></thead>
<tbody>${rows}</tbody></table></div></section>`;
}

/** Sorts by the points that are certain; a rubric that does not apply sorts below zero. */
function scoreCell(points: Tally | undefined, content: Content): Markup {
  return markup`<td class="number ${points?.waiting}" data-value="${points?.score ?? -1}">${content ?? "\u2013"}</td>`;
}
