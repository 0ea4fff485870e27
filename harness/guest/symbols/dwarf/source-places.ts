/** Says which function, file and line a code address belongs to, with the calls that were inlined there. */
import { unlessDamaged } from "../cursor.ts";
import { type Span, Spans } from "../spans.ts";
import type { Frame } from "../types.ts";
import { At, Tag } from "./constants.ts";
import { LineTable } from "./lines.ts";
import { rangesOf } from "./ranges.ts";
import type { Entry, Unit } from "./units.ts";

export type Place = Omit<Frame, "pc">;

const MAX_SCOPES = 64;

/** What is kept of one unit. */
interface Source {
  lines: LineTable | undefined;
  functions: Spans<Span & { entry: Entry }>;
}

export class SourcePlaces {
  private readonly units: Spans<Span & { unit: Unit }>;
  private readonly sources = new Map<Unit, Source>();
  private readonly ranges = new Map<Entry, Span[]>();
  private readonly places = new Map<number, Place[]>();

  constructor(units: readonly Unit[]) {
    this.units = new Spans(
      units.flatMap((unit) => (unlessDamaged(() => rangesOf(unit.root)) ?? []).map((span) => ({ ...span, unit }))),
    );
  }

  /** Innermost first; the last is the function that was really called. Empty when nothing is known. */
  at(pc: number): readonly Place[] {
    const unit = this.units.at(pc)?.unit;
    if (!unit) return [];
    // Kept, so that asking again spends none of the budget.
    const places = this.places.get(pc) ?? unlessDamaged(() => this.find(this.sourceOf(unit), pc)) ?? [];
    this.places.set(pc, places);
    return places;
  }

  private find({ lines, functions }: Source, pc: number): Place[] {
    const calls: Entry[] = [];
    let scope = functions.at(pc)?.entry;
    for (let depth = 0; scope && depth < MAX_SCOPES; depth++) {
      if (scope.tag !== Tag.lexicalBlock) calls.unshift(scope);
      scope = this.innerScope(scope, pc, 0);
    }
    let position: { file?: number; line?: number } = lines?.at(pc) ?? {};
    return (calls.length > 0 ? calls : [undefined]).map((call) => {
      const file = position.file === undefined ? undefined : lines?.fileName(position.file);
      const place = { function: call?.name, file, line: position.line || undefined };
      position = { file: call?.number(At.callFile), line: call?.number(At.callLine) };
      return place;
    });
  }

  /** A block with no addresses of its own is looked through. */
  private innerScope(scope: Entry, pc: number, depth: number): Entry | undefined {
    for (const child of scope.children) {
      if (child.tag !== Tag.inlinedSubroutine && child.tag !== Tag.lexicalBlock) continue;
      const spans = this.ranges.get(child) ?? rangesOf(child);
      this.ranges.set(child, spans);
      if (spans.some(({ start, end }) => pc >= start && pc < end)) return child;
      const inner = spans.length === 0 && depth < MAX_SCOPES ? this.innerScope(child, pc, depth + 1) : undefined;
      if (inner) return inner;
    }
    return undefined;
  }

  private sourceOf(unit: Unit): Source {
    let source = this.sources.get(unit);
    if (!source) {
      const functions = unlessDamaged(() =>
        [...unit.entries.values()]
          .filter(({ tag }) => tag === Tag.subprogram)
          .flatMap((entry) => rangesOf(entry).map((span) => ({ ...span, entry }))),
      );
      source = { lines: unlessDamaged(() => new LineTable(unit)), functions: new Spans(functions ?? []) };
      this.sources.set(unit, source);
    }
    return source;
  }
}
