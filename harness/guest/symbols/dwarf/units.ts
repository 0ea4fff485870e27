/**
 * `.debug_info`: a tree of entries for each compiled file. A unit's tree is built when it is first asked for, and an
 * entry's attributes are decoded only when they are read.
 */
import { Cursor, MalformedElfError, stringAt, unlessDamaged } from "../cursor.ts";
import type { Elf } from "../elf.ts";
import { Budget, OBJECT } from "./budget.ts";
import { ADDRESS_SIZE, At } from "./constants.ts";
import { type Encoding, Form, readValue, splitUnit, type Value } from "./forms.ts";

const MAX_UNITS = 4096;
const MAX_ATTRIBUTES = 64;
/** A definition may refer to an abstract instance, which refers to a declaration. */
const MAX_ORIGINS = 4;
const DW_UT_COMPILE = 1;

interface Abbreviation {
  tag: number;
  hasChildren: boolean;
  attributes: { name: number; form: number; constant?: number }[];
}

export function readUnits(elf: Elf): Unit[] {
  const units: Unit[] = [];
  const budget = new Budget();
  const section = new Cursor(elf.section(".debug_info"));
  unlessDamaged(() => {
    while (!section.done && units.length < MAX_UNITS) {
      const start = section.position;
      const { body, offsetSize } = splitUnit(section);
      unlessDamaged(() => units.push(new Unit(elf, budget, start, body, offsetSize)));
    }
  });
  return units;
}

export class Unit implements Encoding {
  readonly elf: Elf;
  /** Shared by all units of a file. */
  readonly budget: Budget;
  /** Offsets in `.debug_info`. */
  readonly start: number;
  readonly end: number;
  readonly version: number;
  readonly offsetSize: number;
  private readonly firstEntry: number;
  private readonly abbreviationOffset: number;
  private abbreviations?: Map<number, Abbreviation>;
  private tree?: Map<number, Entry>;

  constructor(elf: Elf, budget: Budget, start: number, body: Cursor, offsetSize: number) {
    this.elf = elf;
    this.budget = budget;
    this.start = start;
    this.end = body.end;
    this.offsetSize = offsetSize;
    this.version = body.unsigned(2);
    const kind = this.version === 5 ? body.u8() : DW_UT_COMPILE;
    const earlyAddressSize = this.version === 5 ? body.u8() : undefined;
    this.abbreviationOffset = body.unsigned(offsetSize);
    const addressSize = earlyAddressSize ?? body.u8();
    this.firstEntry = body.position;
    if (this.version < 2 || this.version > 5 || kind !== DW_UT_COMPILE || addressSize !== ADDRESS_SIZE) {
      throw new MalformedElfError("Not a 64-bit compilation unit of DWARF 2 to 5.");
    }
  }

  /** The entry for the file itself, without its children. */
  get root(): Entry {
    const root = this.readEntry(this.cursorAt(this.firstEntry));
    if (!root) throw new MalformedElfError("A compilation unit is empty.");
    return root;
  }

  /** Every entry that comes before any damage, by its offset in the section. */
  get entries(): ReadonlyMap<number, Entry> {
    if (!this.tree) {
      const tree = new Map<number, Entry>();
      this.tree = tree;
      unlessDamaged(() => this.readTree(tree));
    }
    return this.tree;
  }

  cursorAt(position: number): Cursor {
    return new Cursor(this.elf.section(".debug_info"), position, this.end);
  }

  /** The text of a value that was read from `home` in one of the string forms. */
  textOf(value: Value, form: number, home: Uint8Array): string | undefined {
    if (typeof value !== "number") return undefined;
    if (form === Form.string) return stringAt(home, value);
    if (form === Form.strp) return stringAt(this.elf.section(".debug_str"), value);
    return form === Form.lineStrp ? stringAt(this.elf.section(".debug_line_str"), value) : undefined;
  }

  private readTree(tree: Map<number, Entry>): void {
    const cursor = this.cursorAt(this.firstEntry);
    const parents: Entry[] = [];
    while (!cursor.done) {
      const offset = cursor.position;
      const entry = this.readEntry(cursor);
      if (!entry) {
        parents.pop();
        continue;
      }
      tree.set(offset, entry);
      parents.at(-1)?.children.push(entry);
      if (entry.abbreviation.hasChildren) parents.push(entry);
    }
  }

  /** Undefined for the mark that ends a list of children. */
  private readEntry(cursor: Cursor): Entry | undefined {
    const code = cursor.uleb();
    if (code === 0) return undefined;
    this.abbreviations ??= readAbbreviations(
      new Cursor(this.elf.section(".debug_abbrev"), this.abbreviationOffset),
      this.budget,
    );
    const abbreviation = this.abbreviations.get(code);
    if (!abbreviation) throw new MalformedElfError(`DWARF abbreviation ${code} is not defined.`);
    const start = cursor.position;
    for (const { form } of abbreviation.attributes) readValue(cursor, form, this);
    this.budget.spend(2 * OBJECT + abbreviation.attributes.length);
    return new Entry(this, abbreviation, start);
  }
}

export class Entry {
  readonly unit: Unit;
  readonly abbreviation: Abbreviation;
  readonly children: Entry[] = [];
  private readonly position: number;

  constructor(unit: Unit, abbreviation: Abbreviation, position: number) {
    this.unit = unit;
    this.abbreviation = abbreviation;
    this.position = position;
  }

  get tag(): number {
    return this.abbreviation.tag;
  }

  get name(): string | undefined {
    return this.holderOf(At.name)?.text(At.name);
  }

  /** Undefined for `void`. */
  get type(): Entry | undefined {
    return this.holderOf(At.type)?.reference(At.type);
  }

  formOf(attribute: number): number | undefined {
    return this.abbreviation.attributes.find(({ name }) => name === attribute)?.form;
  }

  value(attribute: number): Value {
    if (this.formOf(attribute) === undefined) return undefined;
    const cursor = this.unit.cursorAt(this.position);
    let value: Value;
    for (const { name, form, constant } of this.abbreviation.attributes) {
      value = constant ?? readValue(cursor, form, this.unit);
      if (name === attribute) break;
    }
    // An entry may hold a long string, and be referred to many times.
    this.unit.budget.spend(1 + ((cursor.position - this.position) >>> 3));
    return value;
  }

  number(attribute: number): number | undefined {
    const value = this.value(attribute);
    return typeof value === "number" ? value : undefined;
  }

  text(attribute: number): string | undefined {
    const { unit } = this;
    const text = unit.textOf(this.value(attribute), this.formOf(attribute) ?? 0, unit.elf.section(".debug_info"));
    unit.budget.spend((text?.length ?? 0) >>> 2);
    return text;
  }

  private reference(attribute: number): Entry {
    const base = this.formOf(attribute) === Form.refAddr ? 0 : this.unit.start;
    const target = this.unit.entries.get(base + (this.number(attribute) ?? Number.NaN));
    if (!target) throw new MalformedElfError("A DWARF reference leads out of its unit.");
    return target;
  }

  /** This entry, or the declaration that it completes, whichever has the attribute. */
  private holderOf(attribute: number, hops = 0): Entry | undefined {
    if (this.formOf(attribute) !== undefined) return this;
    const link = [At.specification, At.abstractOrigin].find((name) => this.formOf(name) !== undefined);
    return link && hops < MAX_ORIGINS ? this.reference(link).holderOf(attribute, hops + 1) : undefined;
  }
}

function readAbbreviations(cursor: Cursor, budget: Budget): Map<number, Abbreviation> {
  const table = new Map<number, Abbreviation>();
  for (let code = cursor.uleb(); code !== 0; code = cursor.uleb()) {
    const abbreviation: Abbreviation = { tag: cursor.uleb(), hasChildren: cursor.u8() !== 0, attributes: [] };
    for (;;) {
      budget.spend(OBJECT);
      const name = cursor.uleb();
      const form = cursor.uleb();
      if (name === 0 && form === 0) break;
      const constant = form === Form.implicitConst ? cursor.sleb() : undefined;
      if (abbreviation.attributes.push({ name, form, constant }) > MAX_ATTRIBUTES) {
        throw new MalformedElfError("A DWARF entry has too many attributes.");
      }
    }
    table.set(code, abbreviation);
  }
  return table;
}
