/**
 * The translations, and how often each place in the code has been interpreted.
 *
 * Both are found by virtual address and contents, and belong to no address space. So they outlive a `fork`, an `exec`,
 * a restore and the machine itself: a region that has dropped out of a jump table is compared with memory and put back.
 */
import { MAX_REGIONS, REGION_COUNTS } from "../layout.ts";
import type { Mmu } from "../mmu/mmu.ts";
import type { Privilege } from "../types.ts";
import { compileDispatcher } from "./dispatcher.ts";
import { generate } from "./generate.ts";
import { explore, type Graph } from "./graph.ts";
import { stackWindow, type Window } from "./memory.ts";
import type { Source, Span } from "./source.ts";
import { TUNING } from "./tuning.ts";
import type { Compiled } from "./wasm.ts";

const PLACE_BITS = 16;
const MAX_REGIONS_A_PLACE = 8;

export interface Region {
  readonly number: number;
  readonly pc: number;
  readonly privilege: Privilege;
  spans: readonly Span[];
  size: number;
  enlarged: boolean;
  /** What it looks up at its entry. */
  stack: Window | undefined;
  stackMisses: number;
}

export class Regions {
  readonly dispatch: Compiled;
  private readonly table = new WebAssembly.Table({ element: "anyfunc", initial: MAX_REGIONS });
  /** By number; the first is not used. */
  private readonly all: Region[] = [];
  /** By place: a hash of an address and of the code there. */
  private readonly visits = new Uint8Array(1 << PLACE_BITS);
  private readonly byPlace = new Map<number, Region[]>();

  constructor(private readonly mmu: Mmu) {
    this.dispatch = compileDispatcher(mmu.ram.arena.memory, this.table);
    this.all.length = 1;
  }

  /** The region in the jump table at `pc`, which must have one. */
  at(pc: number): Region {
    return this.all[this.mmu.code.regionAt(pc)];
  }

  /**
   * Notes that control has come to `pc`, where the jump table has nothing, and says whether it has a region now.
   * Only a visit that `counts` can lead to a translation.
   */
  visit(source: Source, pc: number, counts: boolean): boolean {
    const place = placeOf(source, pc);
    if (place < 0) return false;
    const { privilege } = this.mmu.code;
    for (const region of this.byPlace.get(place) ?? NONE) {
      if (region.pc !== pc || region.privilege !== privilege || !source.shows(region.spans)) continue;
      this.bind(source, region);
      return true;
    }
    if (counts || this.visits[place] === 0) this.visits[place]++;
    if (this.visits[place] < TUNING.warm) return false;
    this.visits[place] = 1;
    if (!source.instruction(pc)) return false;
    this.translate(source, this.create(place, pc, privilege), this.explore(source, pc, false));
    return true;
  }

  /** For `Exit.hot`. */
  enlarge(source: Source, region: Region): void {
    const graph = this.explore(source, region.pc, true);
    region.enlarged = true;
    if (graph.size > region.size) this.replace(source, region, graph);
  }

  /** For an `Exit.stack` that no grant could mend. */
  noteStackMiss(source: Source, region: Region): void {
    if (++region.stackMisses === TUNING.stackMisses)
      this.replace(source, region, this.explore(source, region.pc, region.enlarged));
  }

  private explore(source: Source, pc: number, large: boolean): Graph {
    const limits = large ? TUNING.second : TUNING.first;
    return explore(source, pc, limits, (target) => this.visits[placeOf(source, target)] > 0);
  }

  private create(place: number, pc: number, privilege: Privilege): Region {
    if (this.all.length >= TUNING.regions) this.clear();
    const number = this.all.length;
    const region = { number, pc, privilege, spans: [], size: 0, enlarged: false, stack: undefined, stackMisses: 0 };
    this.all.push(region);
    this.byPlace.set(place, [region, ...(this.byPlace.get(place) ?? NONE).slice(0, MAX_REGIONS_A_PLACE - 1)]);
    this.mmu.ram.arena.words[countdownOf(region) >> 2] = TUNING.hot;
    return region;
  }

  /** Other address spaces may show the code that the region had, but not what it has now. */
  private replace(source: Source, region: Region, graph: Graph): void {
    for (const space of this.mmu.ram.coherence.spaces)
      if (space.regionAt(region.pc) === region.number) space.setRegion(region.pc, 0);
    this.translate(source, region, graph);
  }

  private translate(source: Source, region: Region, graph: Graph): void {
    region.spans = source.spans(graph.runs);
    region.size = graph.size;
    region.stack = region.stackMisses < TUNING.stackMisses ? stackWindow(graph.blocks) : undefined;
    const code = generate(
      graph,
      region.stack,
      region.enlarged ? undefined : countdownOf(region),
      (region.enlarged ? TUNING.second : TUNING.first).dirty,
    );
    this.table.set(
      region.number,
      code.compile(`region_${region.pc.toString(16)}_${graph.size}`, this.mmu.ram.arena.memory),
    );
    this.bind(source, region);
  }

  private bind(source: Source, { pc, number, spans }: Region): void {
    source.guard(spans);
    this.mmu.code.setRegion(pc, number);
  }

  private clear(): void {
    const { coherence } = this.mmu.ram;
    for (const space of coherence.spaces) coherence.flushCode(space);
    for (let number = 1; number < this.all.length; number++) this.table.set(number, null);
    this.all.length = 1;
    this.byPlace.clear();
  }
}

const NONE: readonly Region[] = [];

function countdownOf({ number }: Region): number {
  return REGION_COUNTS + 4 * number;
}

/** -1 where the translator may not read. */
function placeOf(source: Source, pc: number): number {
  const half = source.half(pc);
  return half < 0 ? -1 : Math.imul(pc ^ (half << 16), 0x9e3779b1) >>> (32 - PLACE_BITS);
}
