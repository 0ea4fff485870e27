/**
 * Draws processes' pages against physical frames, one picture for each moment. Each address has a band of its own: the
 * first process stands on the left, the others on the right, and a line joins each page to its frame between them.
 */
import type { PagesEvidence } from "../../result.ts";
import { type Markup, markup } from "../markup.ts";
import { oneLine, shorten } from "../plain-text.ts";
import { isolated } from "./parts.ts";

type Moment = PagesEvidence["moments"][number];
type Page = Moment["processes"][number]["pages"][number];

const GAP = 36;
const LEFT = { x: 0, width: 168 };
const FRAMES = { x: LEFT.width + GAP, width: 96 };
const RIGHT = { x: FRAMES.x + FRAMES.width + GAP, width: 232 };
const ROW = 27;
const BAND_GAP = 8;
const BOX_HEIGHT = 23;
const PADDING = 7;
const CHARACTER_WIDTH = 6.7;
const ADDRESSES_DRAWN = 24;

type Column = typeof LEFT;

interface PlacedPage extends Page {
  column: Column;
  y: number;
  /** The process's name, where its column holds several. */
  owner?: string;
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
  const addresses = [...new Set(moment.processes.flatMap(({ pages }) => pages.map(({ address }) => address)))];
  const { pages, frames, bottom } = place(moment, addresses.sort((a, b) => a - b).slice(0, ADDRESSES_DRAWN));
  const links = pages.map(({ frame, column, y, writable }) => {
    if (frame === undefined) return undefined;
    const [from, to] = column === LEFT ? [LEFT.width, FRAMES.x] : [RIGHT.x, FRAMES.x + FRAMES.width];
    const [bend, end] = [(from + to) / 2, frames.get(frame)];
    return markup`<path class="link ${kindOf(frame, moment, before)} ${writable ? "writable" : "read-only"}" d="M${from} ${y}C${bend} ${y} ${bend} ${end} ${to} ${end}"/>`;
  });
  const frameBoxes = [...frames].map(
    ([frame, y]) => markup`<g class="frame ${kindOf(frame, moment, before)}">${box(FRAMES, y)}
<text class="centre" x="${FRAMES.x + FRAMES.width / 2}" y="${y}">${hex(frame)}</text></g>`,
  );
  const [first = "", ...others] = moment.processes.map(({ name }) => name);
  const more = addresses.length - ADDRESSES_DRAWN;
  return markup`<svg class="pages" viewBox="-1 0 ${RIGHT.x + RIGHT.width + 2} ${bottom + (more > 0 ? ROW : 0)}" role="img" aria-label="Pages and frames: ${moment.title}">
${heading(first, LEFT)}${heading("frames", FRAMES)}${heading(others.join(", "), RIGHT)}
${links}${pages.map(pageBox)}${frameBoxes}${more > 0 && heading(`and ${more} more`, LEFT, bottom)}</svg>`;
}

/** `frames` gives each frame's height in the picture. One that several addresses map stands in the first one's band. */
function place(
  { processes }: Moment,
  addresses: number[],
): { pages: PlacedPage[]; frames: Map<number, number>; bottom: number } {
  const pages: PlacedPage[] = [];
  const frames = new Map<number, number>();
  let top = ROW;
  for (const address of addresses) {
    const [left = [], ...rest] = processes.map(({ name, pages: all }, index) =>
      all
        .filter((page) => page.address === address)
        .map((page) => ({ ...page, owner: index > 0 && processes.length > 2 ? name : undefined })),
    );
    const right = rest.flat();
    const unplaced = [
      ...new Set([...left, ...right].flatMap(({ frame }) => (frame === undefined || frames.has(frame) ? [] : frame))),
    ];
    const rows = Math.max(left.length, right.length, unplaced.length);
    const spread = (index: number, count: number): number => top + (index + (rows - count + 1) / 2) * ROW;
    pages.push(
      ...left.map((page, index) => ({ ...page, column: LEFT, y: spread(index, left.length) })),
      ...right.map((page, index) => ({ ...page, column: RIGHT, y: spread(index, right.length) })),
    );
    for (const [index, frame] of unplaced.entries()) frames.set(frame, spread(index, unplaced.length));
    top += rows * ROW + BAND_GAP;
  }
  return { pages, frames, bottom: top };
}

function kindOf(frame: number, moment: Moment, before: Moment | undefined): FrameKind {
  const users = ({ processes }: Moment): Page[] =>
    processes.flatMap((process) => process.pages.filter((page) => page.frame === frame));
  const now = users(moment);
  if (now.length > 1) return now.some((page) => page.writable) ? "clash" : "shared";
  return before && users(before).length === 0 ? "fresh" : "private";
}

function pageBox({ address, frame, flags, column, y, owner }: PlacedPage): Markup {
  const label = fitted(owner ? `${hex(address)} ${owner}` : hex(address), column);
  const state = fitted(frame === undefined ? "not mapped" : flags, column, label.length + 1);
  return markup`<g class="entry ${frame === undefined && "unmapped"}">${box(column, y)}
<text x="${column.x + PADDING}" y="${y}">${label}</text>
<text class="flags" x="${column.x + column.width - PADDING}" y="${y}">${state}</text></g>`;
}

function heading(text: string, column: Column, top = 0): Markup {
  return markup`<text class="heading centre" x="${column.x + column.width / 2}" y="${top + ROW / 2}">${fitted(text, column)}</text>`;
}

/** Cut to what the column has room for, beside `taken` other characters. */
function fitted(text: string, { width }: Column, taken = 0): string {
  return shorten(oneLine(text), Math.max("...".length, Math.floor((width - 2 * PADDING) / CHARACTER_WIDTH) - taken));
}

function box({ x, width }: Column, y: number): Markup {
  return markup`<rect x="${x}" y="${y - BOX_HEIGHT / 2}" width="${width}" height="${BOX_HEIGHT}" rx="4"/>`;
}

function hex(value: number): string {
  return `0x${value.toString(16)}`;
}
