/** Call-frame information, from `.debug_frame` (DWARF 5, section 6.4) and from `.eh_frame`, as Linux toolchains write. */
import { Cursor, MalformedElfError, unlessDamaged } from "../cursor.ts";
import type { Elf } from "../elf.ts";
import { FP, type FrameRule, RA, SP } from "../frame-rule.ts";
import { type Span, Spans } from "../spans.ts";
import { ADDRESS_SIZE } from "./constants.ts";
import { splitUnit } from "./forms.ts";

/** `DW_CFA_`. The first three keep an operand in their low six bits. */
const Cfa = {
  advanceLoc: 0x40,
  offset: 0x80,
  restore: 0xc0,
  nop: 0x00,
  advanceLoc1: 0x02,
  advanceLoc2: 0x03,
  advanceLoc4: 0x04,
  offsetExtended: 0x05,
  restoreExtended: 0x06,
  undefined: 0x07,
  sameValue: 0x08,
  rememberState: 0x0a,
  restoreState: 0x0b,
  defCfa: 0x0c,
  defCfaRegister: 0x0d,
  defCfaOffset: 0x0e,
  offsetExtendedSf: 0x11,
  defCfaSf: 0x12,
  defCfaOffsetSf: 0x13,
} as const;
const OPERAND_MASK = 0x3f;
/** `DW_EH_PE_pcrel | DW_EH_PE_sdata4`, the only address encoding that the RISC-V tools use. */
const PC_RELATIVE_32 = 0x1b;
const MAX_RECORDS = 100_000;
const MAX_RECORD_BYTES = 65_536;

/** What the functions of one file have in common: a CIE. */
interface Common {
  codeFactor: number;
  dataFactor: number;
  /** Whether it has the augmentation `zR`: relative addresses, and a block of extra data in each record. */
  augmented: boolean;
  program: Uint8Array;
}

interface Description extends Span {
  common: Common;
  program: Uint8Array;
}

export class CallFrames {
  private readonly descriptions: Spans<Description>;

  constructor(elf: Elf) {
    const found: Description[] = [];
    const loadedAt = elf.sections.find(({ name }) => name === ".eh_frame")?.address ?? 0;
    unlessDamaged(() => readRecords(elf.section(".eh_frame"), loadedAt, found));
    unlessDamaged(() => readRecords(elf.section(".debug_frame"), undefined, found));
    this.descriptions = new Spans(found);
  }

  /** Undefined where there is none, or where it needs a DWARF expression. */
  ruleAt(pc: number): FrameRule | undefined {
    const description = this.descriptions.at(pc);
    return description && unlessDamaged(() => run(description, pc));
  }
}

/** `loadedAt` is the address of `.eh_frame`, and undefined for `.debug_frame`. */
function readRecords(bytes: Uint8Array, loadedAt: number | undefined, found: Description[]): void {
  const section = new Cursor(bytes);
  const commons = new Map<number, Common | undefined>();
  for (let count = 0; !section.done && count < MAX_RECORDS; count++) {
    const offset = section.position;
    const { body, offsetSize } = splitUnit(section);
    if (body.done || body.end - offset > MAX_RECORD_BYTES) continue;
    const idPosition = body.position;
    const id = body.unsigned(offsetSize);
    if (id === (loadedAt === undefined ? 2 ** (8 * offsetSize) - 1 : 0)) {
      commons.set(offset, readCommon(body));
      continue;
    }
    const common = commons.get(loadedAt === undefined ? id : idPosition - id);
    if (!common) continue;
    const start = common.augmented ? (loadedAt ?? 0) + body.position + body.signed(4) : body.unsigned(ADDRESS_SIZE);
    const length = body.unsigned(common.augmented ? 4 : ADDRESS_SIZE);
    if (common.augmented) body.skip(body.uleb());
    found.push({ start, end: start + length, common, program: body.take(body.end - body.position) });
  }
}

function readCommon(body: Cursor): Common | undefined {
  const version = body.u8();
  const augmentation = body.string();
  if (augmentation !== "" && augmentation !== "zR") return undefined;
  if (version >= 4) body.skip(2); // address_size, segment_selector_size
  const codeFactor = body.uleb();
  const dataFactor = body.sleb();
  const returnRegister = body.uleb();
  const augmented = augmentation === "zR";
  if (returnRegister !== RA || (augmented && body.take(body.uleb())[0] !== PC_RELATIVE_32)) return undefined;
  return { codeFactor, dataFactor, augmented, program: body.take(body.end - body.position) };
}

function run({ start, common, program }: Description, pc: number): FrameRule {
  const { codeFactor, dataFactor } = common;
  const cursor = new Cursor(Buffer.concat([common.program, program]));
  const remembered: FrameRule[] = [];
  let rule: FrameRule = { register: SP, offset: 0 };
  let address = start;
  const place = (register: number, offset: number | undefined): void => {
    if (register === RA) rule.savedRa = offset;
    if (register === FP) rule.savedFp = offset;
  };

  while (!cursor.done && address <= pc) {
    const byte = cursor.u8();
    const operand = byte & OPERAND_MASK;
    switch (byte & ~OPERAND_MASK || byte) {
      case Cfa.nop:
        break;
      case Cfa.advanceLoc:
        address += operand * codeFactor;
        break;
      case Cfa.advanceLoc1:
      case Cfa.advanceLoc2:
      case Cfa.advanceLoc4:
        address += cursor.unsigned(1 << (byte - Cfa.advanceLoc1)) * codeFactor;
        break;
      case Cfa.offset:
        place(operand, cursor.uleb() * dataFactor);
        break;
      case Cfa.offsetExtended:
        place(cursor.uleb(), cursor.uleb() * dataFactor);
        break;
      case Cfa.offsetExtendedSf:
        place(cursor.uleb(), cursor.sleb() * dataFactor);
        break;
      case Cfa.restore:
        place(operand, undefined);
        break;
      case Cfa.restoreExtended:
      case Cfa.undefined:
      case Cfa.sameValue:
        place(cursor.uleb(), undefined);
        break;
      case Cfa.rememberState:
        remembered.push({ ...rule });
        break;
      case Cfa.restoreState:
        rule = remembered.pop() ?? rule;
        break;
      case Cfa.defCfa:
        rule.register = cursor.uleb();
        rule.offset = cursor.uleb();
        break;
      case Cfa.defCfaSf:
        rule.register = cursor.uleb();
        rule.offset = cursor.sleb() * dataFactor;
        break;
      case Cfa.defCfaRegister:
        rule.register = cursor.uleb();
        break;
      case Cfa.defCfaOffset:
        rule.offset = cursor.uleb();
        break;
      case Cfa.defCfaOffsetSf:
        rule.offset = cursor.sleb() * dataFactor;
        break;
      default:
        throw new MalformedElfError(`Call-frame instruction ${byte} is not supported.`);
    }
  }
  if (![rule.offset, rule.savedRa ?? 0, rule.savedFp ?? 0].every(Number.isSafeInteger)) {
    throw new MalformedElfError("A call frame is impossibly large.");
  }
  return rule;
}
