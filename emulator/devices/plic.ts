/**
 * The platform-level interrupt controller (RISC-V PLIC specification 1.0), with sources 1 to 31.
 *
 * The gateways are QEMU's, not the specification's. A source becomes pending each time its device drives the wire
 * high, and stops being pending when it is claimed. A wire that merely stays high does not ask again, so a driver
 * that never acknowledges its device gets one interrupt for each event instead of a storm.
 */
import type { Device, InterruptLine } from "./device.ts";

export const PLIC_SIZE = 0x60_0000;

const SOURCES = 32;
const PRIORITY_MASK = 7;
const PENDING = 0x1000;
const ENABLE = 0x2000;
const ENABLE_STRIDE = 0x80;
const CONTEXT = 0x20_0000;
const CONTEXT_STRIDE = 0x1000;
const THRESHOLD = 0;
const CLAIM = 4;

/** Sets of sources are bit masks. Hart `h` has context `2h` for machine mode and `2h + 1` for supervisor mode. */
export interface PlicState {
  pending: number;
  claimed: number;
  priorities: number[];
  contexts: { enabled: number; threshold: number; asserted: boolean }[];
}

export class Plic implements Device<PlicState> {
  private state: PlicState;

  /** `notify` is called when a hart's MEIP (`supervisor` false) or SEIP changes, but not by `restore`. */
  constructor(
    harts: number,
    private readonly notify: (hart: number, supervisor: boolean, level: boolean) => void,
  ) {
    this.state = {
      pending: 0,
      claimed: 0,
      priorities: new Array<number>(SOURCES).fill(0),
      contexts: Array.from({ length: 2 * harts }, () => ({ enabled: 0, threshold: 0, asserted: false })),
    };
  }

  /** The wire to give to the device that is this source. */
  line(source: number): InterruptLine {
    const bit = 1 << source;
    return (level) => {
      if (!level || this.state.pending & bit) return;
      this.state.pending |= bit;
      this.update();
    };
  }

  read(offset: number, size: number): number {
    const { state } = this;
    if (size !== 4 || offset % 4 !== 0) return 0;
    if (offset < PENDING) return state.priorities[offset / 4] ?? 0;
    if (offset === PENDING) return state.pending >>> 0;
    if (offset < CONTEXT) return (this.enableAt(offset)?.enabled ?? 0) >>> 0;
    const context = this.contextAt(offset);
    if (context && offset % CONTEXT_STRIDE === THRESHOLD) return context.threshold;
    if (context && offset % CONTEXT_STRIDE === CLAIM) return this.claim(context);
    return 0;
  }

  write(offset: number, size: number, value: number): void {
    const { state } = this;
    if (size !== 4 || offset % 4 !== 0) return;
    if (offset < PENDING) {
      if (offset > 0 && offset / 4 < SOURCES) state.priorities[offset / 4] = value & PRIORITY_MASK;
    } else if (offset < CONTEXT) {
      const context = this.enableAt(offset);
      if (context) context.enabled = value | 0;
    } else {
      const context = this.contextAt(offset);
      if (context && offset % CONTEXT_STRIDE === THRESHOLD) context.threshold = value & PRIORITY_MASK;
      if (context && offset % CONTEXT_STRIDE === CLAIM && value >>> 0 < SOURCES) state.claimed &= ~(1 << value);
    }
    this.update();
  }

  save(): PlicState {
    return copy(this.state);
  }

  restore(state: PlicState): void {
    this.state = copy(state);
  }

  private enableAt(offset: number): Context | undefined {
    if (offset < ENABLE || offset % ENABLE_STRIDE !== 0) return undefined;
    return this.state.contexts[(offset - ENABLE) / ENABLE_STRIDE];
  }

  private contextAt(offset: number): Context | undefined {
    return this.state.contexts[Math.floor((offset - CONTEXT) / CONTEXT_STRIDE)];
  }

  private claim(context: Context): number {
    const source = this.mostUrgent(context);
    if (source === 0) return 0;
    this.state.pending &= ~(1 << source);
    this.state.claimed |= 1 << source;
    this.update();
    return source;
  }

  /** The lowest number wins a tie. Zero is none. */
  private mostUrgent({ enabled, threshold }: Context): number {
    const { pending, claimed, priorities } = this.state;
    let best = 0;
    let bar = threshold;
    for (let rest = pending & ~claimed & enabled; rest !== 0; rest &= rest - 1) {
      const source = 31 - Math.clz32(rest & -rest);
      if (priorities[source] <= bar) continue;
      best = source;
      bar = priorities[source];
    }
    return best;
  }

  private update(): void {
    const { contexts } = this.state;
    for (let index = 0; index < contexts.length; index++) {
      const context = contexts[index];
      const level = this.mostUrgent(context) !== 0;
      if (level === context.asserted) continue;
      context.asserted = level;
      this.notify(index >> 1, index % 2 === 1, level);
    }
  }
}

type Context = PlicState["contexts"][number];

function copy(state: PlicState): PlicState {
  return { ...state, priorities: [...state.priorities], contexts: state.contexts.map((context) => ({ ...context })) };
}
