/**
 * Builds the random program of a seed, with the machine to run it on.
 *
 * The program's image of code and data is loaded three times: in order, for views without paging, and twice more in
 * shuffled frames, for two address spaces that show different frames at the same addresses.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Privilege, RAM_BASE } from "../../../emulator/types.ts";
import { assemble } from "../assemble.ts";
import { CHUNKS, randomBody } from "./body.ts";
import { dice } from "./dice.ts";
import { DATA_PAGES, PAGE } from "./operands.ts";

/** The pages of the image. */
const Page = { shared: CHUNKS, stacks: CHUNKS + 1, data: CHUNKS + 2 };
const IMAGE_PAGES = Page.data + DATA_PAGES;
const [LAZY, ALIAS, READ_ONLY, UNMAPPED, UNTOUCHED] = [3, 4, 5, 6, 7].map((index) => Page.data + index);
const [V, R, W, X, U, A, D] = [1, 2, 4, 8, 16, 64, 128];
const TABLES = RAM_BASE + 4 * PAGE;
const imageAt = (copy) => RAM_BASE + (copy + 1) * 16 * PAGE;
const FRAME = readFileSync(join(import.meta.dirname, "frame.S"), "utf8");
const Status = { SIE: 2, MPIE: 0x80, FS: 0x2000, SUM: 0x4_0000, TVM: 0x10_0000, TSR: 0x40_0000 };

/** Lays out page tables, each of which maps the kernel, the UART, and the image at `windows`. */
function addressSpaces() {
  const entries = new BigUint64Array(12 * 512);
  let tables = 0;
  const newTable = () => TABLES + PAGE * tables++;
  const entry = (address, flags) => BigInt((address / PAGE) * 1024 + flags);
  function map(root, virtual, physical, flags, level = 0) {
    let table = root;
    for (let at = 2; ; at--) {
      const slot = (table - TABLES) / 8 + Number((virtual >> BigInt(12 + 9 * at)) & 511n);
      if (at === level) {
        entries[slot] = entry(physical, flags);
        return TABLES + 8 * slot;
      }
      entries[slot] ||= entry(newTable(), V);
      table = Number(entries[slot] >> 10n) * PAGE;
    }
  }
  function create() {
    const root = newTable();
    map(root, BigInt(RAM_BASE), RAM_BASE, V | R | W | X | A | D, 2);
    map(root, 0x1000_0000n, 0x1000_0000, V | R | W | U | A | D, 1);
    return root;
  }
  /** Gives the address of each page's entry. */
  function mapImage(root, start, frames, user) {
    return frames.map((frame, page) => {
      const flags = { [READ_ONLY]: V | R | A, [UNMAPPED]: 0, [UNTOUCHED]: V | R | W }[page];
      const usual = V | R | W | A | D | (page < CHUNKS ? X : 0);
      const physical = page === ALIAS ? frames[Page.data + 1] : frame;
      return map(root, start + BigInt(page * PAGE), physical, (flags ?? usual) | (user ? U : 0));
    });
  }
  return { create, mapImage, bytes: new Uint8Array(entries.buffer) };
}

export function randomProgram(seed) {
  const chance = dice(seed);
  const { pick, oneIn, below, shuffled } = chance;
  const inOrder = (copy) => Array.from({ length: IMAGE_PAGES }, (_, page) => imageAt(copy) + page * PAGE);
  const copies = [inOrder(0), oneIn(4) ? inOrder(1) : shuffled(inOrder(1)), shuffled(inOrder(2))];

  const spaces = addressSpaces();
  const roots = [spaces.create(), spaces.create()];
  const low = pick([0n, 0x1000n, 0x1f_0000n]);
  const high = pick([0x3f_ffff_0000n, 0xffff_ffc0_0000_0000n, 0xffff_0000n]);
  const mappings = roots.flatMap((root, index) => [
    spaces.mapImage(root, high, copies[index + 1], false),
    spaces.mapImage(root, low, copies[index + 1], true),
  ]);
  const lazyEntries = mappings.map((entries) => entries[LAZY]);
  const toggles = [0, 1, 2, 3, Page.data, Page.data + 1].flatMap((page) => [
    [pick(mappings)[page], (copies[1][page] ^ copies[2][page]) / 4],
    [pick(mappings)[page], pick([W, A, D])],
  ]);
  const satp = (root) => (8n << 60n) | BigInt(root / PAGE);
  const view = (privilege, space, start) => {
    const status = (privilege << 11) | Status.MPIE | Status.SUM | (oneIn(8) ? 0 : Status.FS | Status.SIE);
    return `.dword ${status | (oneIn(8) ? pick([Status.TVM, Status.TSR]) : 0)}, ${space}, ${start}, 0`;
  };
  const views = shuffled([
    view(Privilege.Machine, satp(roots[0]), imageAt(0)),
    view(Privilege.Supervisor, 0, imageAt(0)),
    view(Privilege.Supervisor, satp(roots[0]), high),
    view(Privilege.Supervisor, satp(roots[1]), high),
    view(Privilege.User, satp(roots[0]), low),
    view(Privilege.User, satp(roots[1]), low),
  ]).slice(below(6));

  // The timer's period in ticks, and after how many periods the program starts again.
  const [PERIOD, PATIENCE] = pick([
    [25, 32],
    [100, 8],
    [100, 32],
    [400, 2],
    [400, 4],
  ]);
  const symbols = {
    PERIOD,
    PATIENCE,
    DELEGATED: Number(!oneIn(3)),
    VECTORED: below(2),
    VIEWS: views.length,
    KERNEL_SPACE: pick([0, ...roots.map(satp)]),
    OTHER_SPACE: satp(roots[0]) ^ satp(roots[1]),
    HIGH_DATA: high + BigInt(Page.data * PAGE),
    GUARDED: pick(copies)[Page.data + 1],
  };
  const source = [
    ...Object.entries(symbols).map(([name, value]) => `.equ ${name}, ${value}`),
    FRAME,
    `views: ${views.join("\n")}`,
    `lazy_entries: .dword ${lazyEntries}`,
    `tick_words: .dword ${copies.map((frames) => frames[Page.shared])}`,
    `.section .image, "ax"`,
    randomBody(chance, toggles),
    ...Object.entries(Page).map(([name, page]) => `.org ${page * PAGE}; ${name}:`),
  ].join("\n");
  const { segments } = assemble(source, [`--section-start=.image=${imageAt(0).toString(16)}`]);

  const memory = new Uint8Array(imageAt(3) - RAM_BASE);
  for (const { address, bytes } of segments) memory.set(bytes, address - RAM_BASE);
  memory.set(spaces.bytes, TABLES - RAM_BASE);
  for (const frames of copies) {
    for (const [page, frame] of frames.entries()) {
      const bytes = memory.subarray(frame - RAM_BASE, frame - RAM_BASE + PAGE);
      if (page >= Page.data) for (let at = 0; at < PAGE; at++) bytes[at] = below(256);
      else memory.copyWithin(frame - RAM_BASE, copies[0][page] - RAM_BASE, copies[0][page] - RAM_BASE + PAGE);
    }
  }
  return {
    program: { entry: RAM_BASE, segments: [{ address: RAM_BASE, bytes: memory }] },
    options: { ramBytes: memory.length, harts: pick([1, 1, 2, 3]), seed },
    meanTurn: pick([20, 300, 5000]),
    /** Physical pages. */
    code: copies.flatMap((frames) => frames.slice(0, CHUNKS)),
    data: copies.flatMap((frames) => frames.slice(CHUNKS, LAZY)),
  };
}
