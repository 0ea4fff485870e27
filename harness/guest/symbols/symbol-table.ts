/** The ELF symbol table, by name and by address. */
import { Cursor, stringAt } from "./cursor.ts";
import { type Elf, holdsCode } from "./elf.ts";
import { type Span, Spans } from "./spans.ts";
import type { ElfSymbol } from "./types.ts";

const SHT_SYMTAB = 2;
const SHN_UNDEF = 0;
const STB_LOCAL = 0;
const ENTRY_SIZE = 24;
const MAX_SYMBOLS = 200_000;
/** By `STT_` number. Section and file symbols come after these, and name no address. */
const KINDS = ["other", "object", "function"] as const;
/** Mapping symbols, and labels that the assembler made up. */
const UNNAMED = /^(\$|\.L|$)/;

interface Placed extends Span {
  symbol: ElfSymbol;
}

export class SymbolTable {
  private readonly byName = new Map<string, ElfSymbol>();
  private readonly sized: Spans<Placed>;
  /** Assembly routines have no size, so each label in code reaches to the end of its section. */
  private readonly labels: Spans<Placed>;

  constructor(elf: Elf) {
    const section = elf.sections.find(({ type }) => type === SHT_SYMTAB);
    const table = new Cursor(elf.bytesOf(section));
    const names = elf.bytesOf(section && elf.sections[section.link]);
    const sized: Placed[] = [];
    const labels: Placed[] = [];
    for (let left = Math.min(Math.floor(table.end / ENTRY_SIZE), MAX_SYMBOLS); left > 0; left--) {
      const name = stringAt(names, table.unsigned(4));
      const info = table.u8();
      table.skip(1); // st_other
      const sectionIndex = table.unsigned(2);
      const address = table.unsigned(8);
      const size = table.unsigned(8);
      const kind = KINDS.at(info & 0xf);
      if (!kind || sectionIndex === SHN_UNDEF || UNNAMED.test(name)) continue;
      const symbol = { name, address, size, kind };
      if (info >> 4 !== STB_LOCAL || !this.byName.has(name)) this.byName.set(name, symbol);
      const home = elf.sections.at(sectionIndex);
      if (size > 0) sized.push({ start: address, end: address + size, symbol });
      else if (home && holdsCode(home)) labels.push({ start: address, end: home.address + home.size, symbol });
    }
    this.sized = new Spans(sized);
    this.labels = new Spans(labels);
  }

  named(name: string): ElfSymbol | undefined {
    return this.byName.get(name);
  }

  at(address: number): ElfSymbol | undefined {
    return this.sized.at(address)?.symbol;
  }

  /** The function that covers `pc`, or else the assembly label before it. */
  routineAt(pc: number): ElfSymbol | undefined {
    const symbol = this.at(pc) ?? this.labels.at(pc)?.symbol;
    return symbol?.kind === "object" ? undefined : symbol;
  }
}
