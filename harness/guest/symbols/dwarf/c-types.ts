/** Turns DWARF type entries into `CType`s. */
import { Cursor, MalformedElfError } from "../cursor.ts";
import type { CType } from "../types.ts";
import { OBJECT } from "./budget.ts";
import { ADDRESS_SIZE, At, Op, Tag } from "./constants.ts";
import type { Entry } from "./units.ts";

type Member = Extract<CType, { kind: "struct" }>["members"][number];

/** Also ends the search through a type that contains itself. */
const MAX_DEPTH = 48;
/** Unions of unions are small on disk and vast when walked. This bound makes a walk of any `CType` safe. */
const MAX_PARTS = 50_000;
const ALIASES = new Set<number>([Tag.typedef, Tag.constType, Tag.volatileType, Tag.restrictType, Tag.atomicType]);
const KEYWORDS = new Map<number, string>([
  [Tag.structureType, "struct"],
  [Tag.unionType, "union"],
  [Tag.enumerationType, "enum"],
]);

export class TypeReader {
  private readonly known = new Map<Entry, CType>();
  private readonly measures = new Map<CType, { parts: number; depth: number }>();

  /** Throws MalformedElfError for a type that no C program can have. */
  read(entry: Entry | undefined, depth = 0): CType {
    const target = unalias(entry);
    if (!target || depth > MAX_DEPTH) throw impossible();
    let type = this.known.get(target);
    if (!type) {
      target.unit.budget.spend(OBJECT * (1 + target.children.length));
      type = this.convert(target, depth + 1);
      this.known.set(target, type);
    }
    return type;
  }

  private convert(entry: Entry, depth: number): CType {
    const size = entry.number(At.byteSize);
    switch (entry.tag) {
      case Tag.pointerType:
        return { kind: "pointer", to: spell(entry.type, 0), size: size ?? ADDRESS_SIZE };
      case Tag.arrayType:
        return entry.children
          .filter(({ tag }) => tag === Tag.subrangeType)
          .map(lengthOf)
          .reduceRight(
            (element, length) =>
              this.measured({ kind: "array", element, length, size: length * element.size }, [element]),
            this.read(entry.type, depth),
          );
      case Tag.structureType:
      case Tag.unionType: {
        const members = entry.children.flatMap((child) => (child.tag === Tag.member ? this.members(child, depth) : []));
        return this.measured(
          { kind: "struct", name: entry.name ?? "", members, size: size ?? 0 },
          members.map(({ type }) => type),
        );
      }
      default:
        return { kind: "scalar", name: spell(entry, 0), size: size ?? 0 };
    }
  }

  /** The members of an anonymous struct or union count as those of its parent, as they do in C. */
  private members(entry: Entry, depth: number): Member[] {
    const type = this.read(entry.type, depth);
    const offset = offsetOf(entry, type.size);
    const { name } = entry;
    if (name) return [{ name, offset, type }];
    if (type.kind !== "struct") return [];
    entry.unit.budget.spend(OBJECT * type.members.length);
    return type.members.map((member) => ({ ...member, offset: offset + member.offset }));
  }

  private measured(type: CType, inner: CType[]): CType {
    const total = { parts: 1, depth: 1 };
    for (const part of inner) {
      const { parts, depth } = this.measures.get(part) ?? { parts: 1, depth: 0 };
      total.parts += parts;
      total.depth = Math.max(total.depth, depth + 1);
    }
    if (total.parts > MAX_PARTS || total.depth > MAX_DEPTH || !Number.isSafeInteger(type.size)) throw impossible();
    this.measures.set(type, total);
    return type;
  }
}

function unalias(entry: Entry | undefined): Entry | undefined {
  let target = entry;
  for (let hops = 0; target && ALIASES.has(target.tag); hops++) {
    if (hops > MAX_DEPTH) throw impossible();
    target = target.type;
  }
  return target;
}

function spell(entry: Entry | undefined, depth: number): string {
  const target = unalias(entry);
  if (!target) return "void";
  if (depth > MAX_DEPTH) throw impossible();
  if (target.tag === Tag.pointerType) return `${spell(target.type, depth + 1)} *`;
  if (target.tag === Tag.arrayType) return `${spell(target.type, depth + 1)} []`;
  if (target.tag === Tag.subroutineType) return "function";
  return [KEYWORDS.get(target.tag), target.name].filter(Boolean).join(" ");
}

/** Zero for `[]` and `[0]`, whose upper bound is missing or -1. */
function lengthOf(subrange: Entry): number {
  const length = subrange.number(At.count) ?? (subrange.number(At.upperBound) ?? -1) + 1;
  return Number.isSafeInteger(length) && length > 0 ? length : 0;
}

/** A bit field is placed at the word that holds it. */
function offsetOf(member: Entry, size: number): number {
  const location = member.value(At.dataMemberLocation);
  if (typeof location === "number") return location;
  if (location?.[0] === Op.plusUconst) return new Cursor(location, 1).uleb();
  const bits = member.number(At.dataBitOffset) ?? 0;
  return size > 0 ? Math.floor(bits / 8 / size) * size : 0;
}

function impossible(): MalformedElfError {
  return new MalformedElfError("A DWARF type is incomplete, too deep or too large.");
}
