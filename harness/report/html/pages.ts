/**
 * Draws processes' pages against physical frames, one picture for each moment. Processes stand left and right in
 * turn, the frames between them, and a line joins each page to its frame.
 */
import type { PagesEvidence } from "../../result.ts";
import { type Markup, markup } from "../markup.ts";
import { oneLine, shorten } from "../plain-text.ts";
import { isolated } from "./parts.ts";

type Moment = PagesEvidence["moments"][number];
type Page = Moment["processes"][number]["pages"][number];

const PAGE_WIDTH = 168;
const FRAME_WIDTH = 104;
const GAP = 52;
const WIDTH = 2 * PAGE_WIDTH + 2 * GAP + FRAME_WIDTH;
const FRAME_X = PAGE_WIDTH + GAP;
const ROW = 32;
const BOX_HEIGHT = 24;
const PADDING = 7;
const PAGES_DRAWN = 24;
/** The characters that fit across a page's box. */
const BOX_CHARACTERS = 23;

interface PlacedPage extends Page {
  left: boolean;
  row: number;
}

/** `clash` is a frame that several pages map while one of them may write to it: the usual copy-on-write bug. */
type FrameKind = "clash" | "shared" | "fresh" | "private";

const LEGEND: Record<FrameKind, string> = {
  shared: "shared, read-only",
  clash: "shared and writable",
  fresh: "new since the last picture",
  private: "mapped once",
};

export function pagesFigure({ moments }: PagesEvidence): Markup {
  const pictures = moments.map(
    (moment, index) =>
      markup`<figure><figcaption>${isolated(moment.title)}</figcaption>${picture(moment, moments[index - 1])}</figure>`,
  );
  const legend = Object.entries(LEGEND).map(([kind, label]) => markup`<span class="key ${kind}">${label}</span>`);
  return markup`<div class="moments">${pictures}</div>
<p class="legend quiet">${legend}<span>Solid line: writable. Dashed: read-only.</span></p>`;
}

function picture(moment: Moment, before: Moment | undefined): Markup {
  const { headings, pages, rows } = placeProcesses(moment);
  const byRow = [...pages].sort((a, b) => a.address - b.address || a.row - b.row);
  const frames = [...new Set(byRow.flatMap((page) => page.frame ?? []))];
  const kinds = new Map(frames.map((frame) => [frame, kindOf(frame, moment, before)]));
  const frameRow = (frame: number): number => frames.indexOf(frame) + 1;
  const links = pages.map(({ frame, left, row, writable }) => {
    if (frame === undefined) return undefined;
    const [from, to] = left ? [PAGE_WIDTH, FRAME_X] : [WIDTH - PAGE_WIDTH, FRAME_X + FRAME_WIDTH];
    const [bend, start, end] = [(from + to) / 2, middleOf(row), middleOf(frameRow(frame))];
    return markup`<path class="link ${kinds.get(frame)} ${writable ? "writable" : "read-only"}" d="M${from} ${start}C${bend} ${start} ${bend} ${end} ${to} ${end}"/>`;
  });
  const frameBoxes = frames.map(
    (frame) => markup`<g class="frame ${kinds.get(frame)}">${box(FRAME_X, frameRow(frame), FRAME_WIDTH)}
<text class="centre" x="${WIDTH / 2}" y="${middleOf(frameRow(frame))}">${hex(frame)}</text></g>`,
  );
  return markup`<svg class="pages" viewBox="-1 0 ${WIDTH + 2} ${Math.max(rows, frames.length + 1) * ROW}" role="img" aria-label="Pages and frames: ${moment.title}">
${headings}${heading("physical frames", WIDTH / 2, 0)}${links}${pages.map(pageBox)}${frameBoxes}</svg>`;
}

function placeProcesses({ processes }: Moment): { headings: Markup[]; pages: PlacedPage[]; rows: number } {
  const headings: Markup[] = [];
  const pages: PlacedPage[] = [];
  const nextRow = [0, 0];
  for (const [index, process] of processes.entries()) {
    const side = index % 2;
    const left = side === 0;
    const centre = left ? PAGE_WIDTH / 2 : WIDTH - PAGE_WIDTH / 2;
    const more = process.pages.length - PAGES_DRAWN;
    headings.push(heading(process.name, centre, nextRow[side]++));
    for (const page of process.pages.slice(0, PAGES_DRAWN)) pages.push({ ...page, left, row: nextRow[side]++ });
    if (more > 0) headings.push(heading(`and ${more} more`, centre, nextRow[side]++));
  }
  return { headings, pages, rows: Math.max(...nextRow) };
}

function kindOf(frame: number, moment: Moment, before: Moment | undefined): FrameKind {
  const users = ({ processes }: Moment): Page[] =>
    processes.flatMap((process) => process.pages.filter((page) => page.frame === frame));
  const now = users(moment);
  if (now.length > 1) return now.some((page) => page.writable) ? "clash" : "shared";
  return before && users(before).length === 0 ? "fresh" : "private";
}

function pageBox({ address, frame, flags, left, row }: PlacedPage): Markup {
  const x = left ? 0 : WIDTH - PAGE_WIDTH;
  const label = frame === undefined ? "not mapped" : oneLine(flags);
  const room = Math.max(BOX_CHARACTERS - hex(address).length - 1, "...".length);
  return markup`<g class="entry ${frame === undefined && "unmapped"}"><title>${hex(address)} ${label}</title>${box(x, row, PAGE_WIDTH)}
<text x="${x + PADDING}" y="${middleOf(row)}">${hex(address)}</text>
<text class="flags" x="${x + PAGE_WIDTH - PADDING}" y="${middleOf(row)}">${shorten(label, room)}</text></g>`;
}

function heading(text: string, x: number, row: number): Markup {
  return markup`<text class="heading centre" x="${x}" y="${middleOf(row)}">${shorten(oneLine(text), BOX_CHARACTERS)}</text>`;
}

function box(x: number, row: number, width: number): Markup {
  return markup`<rect x="${x}" y="${middleOf(row) - BOX_HEIGHT / 2}" width="${width}" height="${BOX_HEIGHT}" rx="4"/>`;
}

function middleOf(row: number): number {
  return (row + 0.5) * ROW;
}

function hex(value: number): string {
  return `0x${value.toString(16)}`;
}
