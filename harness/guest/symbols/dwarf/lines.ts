/** One unit's line table, from `.debug_line` (DWARF 5, section 6.2). */
import { posix } from "node:path";
import { Cursor } from "../cursor.ts";
import { type Span, Spans } from "../spans.ts";
import { OBJECT } from "./budget.ts";
import { ADDRESS_SIZE, At } from "./constants.ts";
import { type Encoding, readValue, splitUnit } from "./forms.ts";
import type { Unit } from "./units.ts";

/** `DW_LNS_`, `DW_LNE_` and `DW_LNCT_` */
const Standard = { extended: 0, copy: 1, advancePc: 2, advanceLine: 3, setFile: 4, constAddPc: 8, fixedAdvancePc: 9 };
const Extended = { endSequence: 1, setAddress: 2 };
const Content = { path: 1, directoryIndex: 2 };
const LAST_OPCODE = 255;

interface Row extends Span {
  file: number;
  line: number;
}

interface Path {
  name: string;
  directory: number;
}

interface Parameters {
  instructionLength: number;
  lineBase: number;
  lineRange: number;
  /** The number of operands of each standard opcode, from 1. */
  operandCounts: Uint8Array;
}

export class LineTable {
  private readonly root: string;
  private readonly directories: Path[];
  private readonly files: Path[];
  private readonly rows: Spans<Row>;

  constructor(unit: Unit) {
    const { root } = unit;
    this.root = root.text(At.compDir) ?? "";
    const section = new Cursor(unit.elf.section(".debug_line"), root.number(At.stmtList) ?? Number.NaN);
    const { body, offsetSize } = splitUnit(section);
    const version = body.unsigned(2);
    if (version >= 5) body.skip(2); // address_size, segment_selector_size
    const header = body.split(body.unsigned(offsetSize));
    const instructionLength = header.u8();
    header.skip(version >= 4 ? 2 : 1); // maximum_operations_per_instruction, default_is_stmt
    const lineBase = header.signed(1);
    const lineRange = Math.max(1, header.u8());
    const operandCounts = header.take(header.u8() - 1);
    const encoding = { version, offsetSize };
    this.directories = version >= 5 ? readPaths(header, unit, encoding) : readClassicPaths(header, unit, false);
    this.files = version >= 5 ? readPaths(header, unit, encoding) : readClassicPaths(header, unit, true);
    this.rows = new Spans(runProgram(body, { instructionLength, lineBase, lineRange, operandCounts }, unit));
  }

  at(pc: number): { file: number; line: number } | undefined {
    return this.rows.at(pc);
  }

  /** Relative to the folder that the compiler ran in, when it is inside it. */
  fileName(index: number): string | undefined {
    const file: Path | undefined = this.files[index];
    if (!file?.name) return undefined;
    // Directory 0 is that folder itself.
    const directory = posix.isAbsolute(file.name) || file.directory === 0 ? "" : this.directories[file.directory]?.name;
    const path = posix.join(directory ?? "", file.name);
    const prefix = posix.join(this.root || ".", "/");
    return posix.isAbsolute(path) && path.startsWith(prefix) ? path.slice(prefix.length) : path;
  }
}

function readPaths(header: Cursor, unit: Unit, encoding: Encoding): Path[] {
  const fields = Array.from({ length: header.u8() }, () => ({ content: header.uleb(), form: header.uleb() }));
  const paths: Path[] = [];
  for (let left = header.uleb(); left > 0; left--) {
    const path = { name: "", directory: 0 };
    for (const { content, form } of fields) {
      const value = readValue(header, form, encoding);
      if (content === Content.directoryIndex && typeof value === "number") path.directory = value;
      if (content === Content.path) path.name = unit.textOf(value, form, header.bytes) ?? "";
      unit.budget.spend(1 + (path.name.length >>> 2));
    }
    unit.budget.spend(OBJECT);
    paths.push(path);
  }
  return paths;
}

/** Before DWARF 5, both lists count from 1. */
function readClassicPaths(header: Cursor, unit: Unit, areFiles: boolean): Path[] {
  const paths: Path[] = [{ name: "", directory: 0 }];
  for (;;) {
    const start = header.position;
    const name = header.string();
    unit.budget.spend(OBJECT + ((header.position - start) >>> 2));
    if (name === "") return paths;
    const [directory] = areFiles ? [header.uleb(), header.uleb(), header.uleb()] : [0]; // then its time and length
    paths.push({ name, directory });
  }
}

function runProgram(program: Cursor, parameters: Parameters, { budget }: Unit): Row[] {
  const { instructionLength, lineBase, lineRange, operandCounts } = parameters;
  const firstSpecial = operandCounts.length + 1;
  const advanceOf = (opcode: number): number => Math.floor((opcode - firstSpecial) / lineRange) * instructionLength;
  const rows: Row[] = [];
  let [address, file, line] = [0, 1, 1];
  let open: Row | undefined;
  // A row lasts until the next one, so of several at one address the last stands.
  const beginRow = (): void => {
    if (open && address > open.start) {
      budget.spend(OBJECT);
      open.end = address;
      rows.push(open);
    }
    open = { start: address, end: address, file, line };
  };

  while (!program.done) {
    budget.spend(1);
    const opcode = program.u8();
    if (opcode >= firstSpecial) {
      address += advanceOf(opcode);
      line += lineBase + ((opcode - firstSpecial) % lineRange);
      beginRow();
    } else if (opcode === Standard.extended) {
      const operation = program.split(program.uleb());
      const kind = operation.u8();
      if (kind === Extended.setAddress) address = operation.unsigned(ADDRESS_SIZE);
      if (kind === Extended.endSequence) {
        beginRow();
        [address, file, line, open] = [0, 1, 1, undefined];
      }
    } else if (opcode === Standard.copy) beginRow();
    else if (opcode === Standard.advancePc) address += program.uleb() * instructionLength;
    else if (opcode === Standard.advanceLine) line += program.sleb();
    else if (opcode === Standard.setFile) file = program.uleb();
    else if (opcode === Standard.constAddPc) address += advanceOf(LAST_OPCODE);
    else if (opcode === Standard.fixedAdvancePc) address += program.unsigned(2);
    else {
      budget.spend(operandCounts[opcode - 1]);
      for (let left = operandCounts[opcode - 1]; left > 0; left--) program.uleb();
    }
  }
  return rows;
}
