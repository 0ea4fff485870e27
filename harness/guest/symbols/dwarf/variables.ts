/** Finds the global or static variable at an address, reading as few units as it can. */
import { Cursor, unlessDamaged } from "../cursor.ts";
import { type Span, Spans } from "../spans.ts";
import type { Variable } from "../types.ts";
import { OBJECT } from "./budget.ts";
import { TypeReader } from "./c-types.ts";
import { ADDRESS_SIZE, At, Op, Tag } from "./constants.ts";
import type { Entry, Unit } from "./units.ts";

/** Generous, since a damaged variable costs an exception. */
const VARIABLE_COST = 10 * OBJECT;

interface Placed extends Span {
  variable: Variable;
}

export class Variables {
  private readonly unread: Set<Unit>;
  private readonly types = new TypeReader();
  private readonly found: Placed[] = [];
  private index = new Spans<Placed>([]);

  constructor(units: readonly Unit[]) {
    this.unread = new Set(units);
  }

  /** `start` is where the symbol table says that the object begins; it picks the unit to try first. */
  at(address: number, start: number | undefined): Variable | undefined {
    if (!this.index.at(address) && start !== undefined) this.read(this.mentioning(start));
    if (!this.index.at(address)) this.read([...this.unread]);
    return this.index.at(address)?.variable;
  }

  /** The unread units whose bytes hold the expression `DW_OP_addr address`. */
  private mentioning(address: number): Unit[] {
    if (!Number.isSafeInteger(address)) return [];
    const expression = Buffer.alloc(1 + ADDRESS_SIZE, Op.addr);
    expression.writeBigUInt64LE(BigInt(address), 1);
    return [...this.unread].filter(({ elf, start, end }) => {
      const { buffer, byteOffset } = elf.section(".debug_info");
      return Buffer.from(buffer, byteOffset + start, end - start).includes(expression);
    });
  }

  private read(units: Unit[]): void {
    if (units.length === 0) return;
    for (const unit of units) {
      this.unread.delete(unit);
      for (const entry of unit.entries.values()) {
        if (entry.tag === Tag.variable && !unit.budget.spent) unlessDamaged(() => this.add(entry));
      }
    }
    this.index = new Spans(this.found);
  }

  private add(entry: Entry): void {
    const location = entry.value(At.location);
    if (typeof location !== "object" || location.length !== 1 + ADDRESS_SIZE || location[0] !== Op.addr) return;
    const address = new Cursor(location, 1).unsigned(ADDRESS_SIZE);
    entry.unit.budget.spend(VARIABLE_COST);
    const { name } = entry;
    const type = this.types.read(entry.type);
    if (name) this.found.push({ start: address, end: address + type.size, variable: { name, address, type } });
  }
}
