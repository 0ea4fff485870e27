/** The code addresses that an entry covers: one span, or a list in `.debug_ranges` or `.debug_rnglists`. */
import { Cursor, MalformedElfError } from "../cursor.ts";
import type { Span } from "../spans.ts";
import { OBJECT } from "./budget.ts";
import { ADDRESS_SIZE, At } from "./constants.ts";
import { Form } from "./forms.ts";
import type { Entry } from "./units.ts";

/** `DW_RLE_` */
const Kind = { endOfList: 0, offsetPair: 4, baseAddress: 5, startEnd: 6, startLength: 7 } as const;
/** All ones, as the nearest double. */
const BASE_SELECTION = 2 ** 64;

export function rangesOf(entry: Entry): Span[] {
  const { unit } = entry;
  const offset = entry.number(At.ranges);
  if (offset === undefined) {
    const start = entry.number(At.lowPc);
    const high = entry.number(At.highPc);
    if (start === undefined || high === undefined) return [];
    return [{ start, end: entry.formOf(At.highPc) === Form.addr ? high : start + high }];
  }
  const modern = unit.version >= 5;
  const cursor = new Cursor(unit.elf.section(modern ? ".debug_rnglists" : ".debug_ranges"), offset);
  const spans: Span[] = [];
  let base = unit.root.number(At.lowPc) ?? 0;
  for (;;) {
    unit.budget.spend(OBJECT);
    const item = modern ? readModern(cursor, base) : readClassic(cursor, base);
    if (item === undefined) return spans;
    if (typeof item === "number") base = item;
    else spans.push(item);
  }
}

/** Each reader gives a span, a new base address, or undefined at the end of the list. */
function readClassic(cursor: Cursor, base: number): Span | number | undefined {
  const start = cursor.unsigned(ADDRESS_SIZE);
  const end = cursor.unsigned(ADDRESS_SIZE);
  if (start === 0 && end === 0) return undefined;
  return start === BASE_SELECTION ? end : { start: base + start, end: base + end };
}

function readModern(cursor: Cursor, base: number): Span | number | undefined {
  const kind = cursor.u8();
  switch (kind) {
    case Kind.endOfList:
      return undefined;
    case Kind.offsetPair:
      return { start: base + cursor.uleb(), end: base + cursor.uleb() };
    case Kind.baseAddress:
      return cursor.unsigned(ADDRESS_SIZE);
    case Kind.startEnd:
      return { start: cursor.unsigned(ADDRESS_SIZE), end: cursor.unsigned(ADDRESS_SIZE) };
    case Kind.startLength: {
      const start = cursor.unsigned(ADDRESS_SIZE);
      return { start, end: start + cursor.uleb() };
    }
    default:
      throw new MalformedElfError(`DWARF range entry ${kind} is not known.`);
  }
}
